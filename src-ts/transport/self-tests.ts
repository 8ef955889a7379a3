// The parts of self-testing that are alike in every protocol.
import { DriveError } from '../common/errors.js';
import { fingerprint } from '../common/history.js';
import type { RunningTest, SelfTestEntry, SelfTestType } from '../common/model.js';
import type { SelfTestResult, TestPoll, TestTracker } from './driver.js';
import type { Io } from './types.js';

/** The least time to wait for any sign of a test that the drive accepted. */
export const START_GRACE_MS = 10_000;

export function testIsRunning(percent: number | null): DriveError {
  return new DriveError(
    'BUSY',
    `A self-test is running already${percent === null ? '' : ` (${percent}% done)`}. ` +
      'Wait for it ("drivevitals watch"), abort it ("drivevitals abort"), or replace it with --force.',
  );
}

export function testNotOffered(type: SelfTestType, offered: readonly SelfTestType[]): DriveError {
  const others = offered.length > 0 ? `It offers: ${offered.join(', ')}.` : 'It offers no self-test at all.';
  return new DriveError('UNSUPPORTED', `The drive has no ${type} self-test. ${others}`);
}

/** The result of a test that the drive has not logged. It is "unknown" unless `known` says more. */
export function unloggedResult(
  known: Pick<SelfTestEntry, 'type' | 'typeCode'> & Partial<SelfTestEntry>,
): SelfTestResult {
  return {
    status: 'unknown',
    statusCode: 0,
    failure: null,
    remainingPercent: null,
    loggedHours: (known.powerOnHours ?? 0) % 65_536,
    powerOnHours: null,
    failingLba: null,
    loggedLba: null,
    superseded: false,
    ...known,
    logged: false,
  };
}

export interface TestState {
  running: RunningTest | null;
  entries: SelfTestEntry[];
}

/** For NVMe and SCSI, whose logs are lists with the newest first and no index. */
export class ListTracker implements TestTracker {
  readonly #before: string;
  readonly #startedAt: number;
  #seenRunning: boolean;

  constructor(
    io: Io,
    private readonly test: Pick<SelfTestEntry, 'type' | 'typeCode'>,
    readonly expectedSeconds: number | null,
    before: TestState,
    private readonly read: (io: Io) => Promise<TestState>,
  ) {
    this.#before = before.entries.map(fingerprint).join();
    this.#seenRunning = before.running !== null;
    this.#startedAt = io.clock.now();
  }

  get type(): SelfTestEntry['type'] {
    return this.test.type;
  }

  async poll(io: Io): Promise<TestPoll> {
    const { running, entries } = await this.read(io);
    if (running) {
      this.#seenRunning = true;
      return { percent: running.percent, currentLba: null };
    }
    const [newest] = entries;
    const changed = entries.map(fingerprint).join() !== this.#before;
    // A full log of equal entries looks the same after one more.
    const cannotChange = entries.length >= 20 && entries.every((entry) => fingerprint(entry) === fingerprint(newest));
    if (newest?.type === this.type && newest.status !== 'running' && (changed || (cannotChange && this.#seenRunning))) {
      return { result: { ...newest, logged: true } };
    }
    const waiting = !this.#seenRunning && io.clock.now() - this.#startedAt < START_GRACE_MS;
    return waiting ? { percent: null, currentLba: null } : { result: unloggedResult(this.test) };
  }
}
