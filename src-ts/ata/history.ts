// Reads the self-test history from whichever log has it.
import { isZero } from '../common/bytes.js';
import { DriveError, isCommandFailure } from '../common/errors.js';
import type { Io } from '../transport/types.js';
import type { AtaDevice } from './device.js';
import { Log } from './structures/log-directory.js';
import {
  decodeExtendedSelfTestLog,
  decodeSelfTestLog,
  MAX_EXTENDED_LOG_PAGES,
  type LogContext,
  type SelfTestLog,
} from './structures/self-test-log.js';

export interface History extends SelfTestLog {
  address: number;
}

/** Log 07h where it is sound, for its 48-bit LBAs; else log 06h. Entries have no `powerOnHours` yet. */
export async function readHistory(io: Io, device: AtaDevice): Promise<History> {
  const extended = await attempt(readExtended(io, device));
  if (isHistory(extended) && extended.entries.length > 0 && extended.index !== null && !hasBadIndex(extended)) {
    return extended;
  }
  const short = await attempt(readShort(io, device));
  if (!isHistory(short)) {
    if (isHistory(extended)) return extended;
    throw short;
  }
  if (isHistory(extended)) {
    if (short.entries.length === 0 || (hasBadIndex(short) && extended.entries.length > 0)) return extended;
    if (extended.warnings.length === 0) return short;
  }
  if (extended !== null) {
    const cause = isHistory(extended) ? 'Log 07h is damaged.' : extended.message;
    short.warnings.push({
      code: 'LOG_FALLBACK',
      message: `The self-test history comes from the shorter log 06h. ${cause}`,
    });
  }
  return short;
}

/** How many of the newest entries came after `before`. Only the index tells, as two entries can be equal. */
export function entriesSince(before: History, after: History): number {
  if (before.entries.length === 0) return after.entries.length;
  if (before.address !== after.address || before.index === null || after.index === null) {
    return Math.max(0, before.address === after.address ? after.entries.length - before.entries.length : 0);
  }
  if (after.index >= before.index) return after.index - before.index;
  // It has wrapped, so it is full: its length is its size, be that 18 or 19 a page.
  return Math.max(1, after.entries.length + after.index - before.index);
}

const isHistory = (value: History | DriveError | null): value is History =>
  value !== null && !(value instanceof DriveError);
const hasBadIndex = (log: History): boolean => log.warnings.some((warning) => warning.code === 'BAD_LOG_INDEX');
const contextOf = (device: AtaDevice): LogContext => ({ sectors: device.identity.sectors });

async function attempt<T>(read: Promise<T>): Promise<T | DriveError> {
  try {
    return await read;
  } catch (error) {
    if (isCommandFailure(error)) return error;
    throw error;
  }
}

async function readExtended(io: Io, device: AtaDevice): Promise<History | null> {
  const address = Log.extendedSelfTests;
  const pages = Math.min(await device.pagesOf(io, 'gpl', address), MAX_EXTENDED_LOG_PAGES);
  if (pages === 0) return null;
  const bytes = await device.readLog(io, { route: 'gpl', address, pages });
  return { address, ...decodeExtendedSelfTestLog(bytes, contextOf(device)) };
}

async function readShort(io: Io, device: AtaDevice): Promise<History> {
  const address = Log.selfTests;
  if (device.skips(address)) throw new DriveError('UNSUPPORTED', 'A quirk rules out reading log 06h on this drive.');
  const bytes = await device.readLog(io, { route: 'smart', address });
  const log = decodeSelfTestLog(bytes, contextOf(device));
  if (isZero(bytes)) {
    // All zeros pass the checksum.
    log.warnings.push({ code: 'BLANK_LOG', message: 'The self-test log is all zeros: unused, or lost on the way.' });
  }
  return { address, ...log };
}
