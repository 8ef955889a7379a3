// The work behind drive.ata. A report needs none of it, so it is loaded on first use.
import type { Io } from '../transport/types.js';
import { DISABLE_SMART, ENABLE_SMART, run } from './commands.js';
import type { AtaDevice } from './device.js';
import { requireNoTest } from './raw-logs.js';
import { writeSelectiveLog, type SelectiveSettings } from './selective.js';
import { checkSpans, type SelectiveLog } from './structures/selective-log.js';

export { freezeDco, identifyDco, restoreDco, setDco } from './dco.js';
export { AtaDevice } from './device.js';
export { readRawLog, writeRawLog } from './raw-logs.js';
export { readErrorRecovery, writeErrorRecovery } from './sct.js';
export { readSelectiveLog } from './selective.js';

export async function setSpans(io: Io, device: AtaDevice, settings: SelectiveSettings): Promise<SelectiveLog> {
  const spans = checkSpans(settings.spans, device.identity.sectors);
  await requireNoTest(io, device);
  return writeSelectiveLog(io, device, { ...settings, spans });
}

export async function switchSmart(io: Io, state: 'on' | 'off'): Promise<void> {
  await run(io, state === 'on' ? ENABLE_SMART : DISABLE_SMART, `to turn SMART ${state}`);
}
