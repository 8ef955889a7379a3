// Whether a test is running. Only the status byte says; an old log entry may say "running" for ever.
import { orNull } from '../common/errors.js';
import type { Io } from '../transport/types.js';
import type { AtaDevice } from './device.js';
import { readHistory, type History } from './history.js';
import { statusOf } from './structures/self-test-status.js';
import type { SmartData } from './structures/smart-data.js';
import { currentHours } from './vitals.js';

/** "Running, with nothing left": the last moments of a test, or firmware that never clears the byte. */
export const RUNNING_WITH_NOTHING_LEFT = 0xf0;

export function showsRunning(
  device: AtaDevice,
  data: SmartData,
  history: History | null,
  hours: number | null,
): boolean {
  if (data.selfTestStatus !== RUNNING_WITH_NOTHING_LEFT) return statusOf(data.selfTestStatus) === 'running';
  const newest = history?.entries[0];
  if (newest?.status === 'running') return true;
  const justLogged = newest !== undefined && hours !== null && [0, 1].includes((hours - newest.loggedHours) % 65_536);
  return !justLogged && !device.quirks.stuckAtF0;
}

export interface TestSituation {
  data: SmartData;
  /** Null if no log can be read. */
  history: History | null;
  running: boolean;
}

export async function readSituation(io: Io, device: AtaDevice): Promise<TestSituation> {
  const obstacle = device.smartObstacle();
  if (obstacle) throw obstacle;
  // The log first: a test that ends between the two reads then shows as over, not as running with its entry unseen.
  let history = await orNull(readHistory(io, device));
  const data = await device.smartData(io);
  const running = showsRunning(device, data, history, currentHours(device, data));
  // And again if nothing runs, so that such a test's entry is not taken for the next one's.
  if (!running && history) history = await readHistory(io, device);
  return { data, history, running };
}
