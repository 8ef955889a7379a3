import { invalidArgument, isList, requireDelay } from '../common/arguments.js';
import { untilAborted } from '../common/clock.js';
import { cancelled, DriveError, toDriveError, type ErrorData } from '../common/errors.js';
import { paced } from '../common/pace.js';
import type { DriveSource } from '../transport/types.js';
import { checkOpenOptions, checkTarget, openFrom, type OpenOptions, type Target } from './open.js';
import { checkBaselines, type DriveReport, type ReportOptions } from './report.js';

export interface InventoryOptions extends OpenOptions, ReportOptions {
  /** Every drive of the machine by default. */
  paths?: readonly Target[];
  /** Bounds the whole reading of each drive, where `timeoutMs` bounds one command. */
  deadlineMs?: number;
}

export interface UnreadDrive {
  path: string;
  error: ErrorData;
}

export type InventoryEntry =
  (DriveReport & { /** Further paths to the same drive. */ otherPaths?: string[]; error?: undefined }) | UnreadDrive;

interface Found {
  entry: InventoryEntry;
  /** Equal for two paths to one drive. */
  sameAs?: string;
}

/** As many as the addon has threads. More would only hold descriptors and memory while they wait. */
const DRIVES_AT_ONCE = 256;

async function readOne(
  source: DriveSource,
  target: Target,
  options: InventoryOptions,
  reading: Set<AbortController>,
): Promise<Found> {
  const { deadlineMs } = options;
  const controller = options.signal || deadlineMs ? new AbortController() : undefined;
  const giveUp = (): void =>
    controller!.abort(new DriveError('TIMEOUT', `The drive was not read within ${deadlineMs! / 1000} s.`));
  const timer = deadlineMs ? setTimeout(giveUp, deadlineMs) : undefined;
  const own = { ...options, signal: controller?.signal };
  if (controller) reading.add(controller);
  try {
    const drive = await openFrom(source, target, own);
    try {
      await paced();
      const entry = await drive.report(own);
      // Two snapshots of a drive are two moments. And cheap enclosures share a serial number, so the verdict counts.
      const isLive = entry.id !== null && drive.bus !== 'file' && drive.bus !== 'simulated';
      return isLive ? { entry, sameAs: `${entry.id} ${entry.health.status}` } : { entry };
    } finally {
      if (typeof target === 'string') await drive.close();
    }
  } catch (error) {
    return { entry: { path: typeof target === 'string' ? target : target.path, error: toDriveError(error).toJSON() } };
  } finally {
    clearTimeout(timer);
    if (controller) reading.delete(controller);
  }
}

function countedOnce(found: readonly Found[]): InventoryEntry[] {
  const firsts = new Map<string | undefined, InventoryEntry>();
  return found.flatMap(({ entry, sameAs }) => {
    const first = firsts.get(sameAs);
    if (first && !first.error) (first.otherPaths ??= []).push(entry.path);
    else if (sameAs !== undefined) firsts.set(sameAs, entry);
    return first ? [] : [entry];
  });
}

export async function inventoryOf(source: DriveSource, options: InventoryOptions = {}): Promise<InventoryEntry[]> {
  const { paths, signal } = options;
  checkOpenOptions(options);
  checkBaselines(options.baseline);
  if (options.deadlineMs !== undefined) requireDelay('deadlineMs', options.deadlineMs);
  if (paths !== undefined && !isList(paths)) throw invalidArgument('paths must be an array.');
  if (options.type && !paths) throw invalidArgument('A type skips detection, so name the drives that it is meant for.');
  paths?.forEach(checkTarget);
  const targets = paths ? [...new Set(paths)] : await untilAborted(signal, () => source.list());

  const found: Found[] = [];
  const reading = new Set<AbortController>();
  const onAbort = (): void => reading.forEach((controller) => controller.abort());
  let next = 0;
  const work = async (): Promise<void> => {
    for (await paced(); next < targets.length && !signal?.aborted; await paced()) {
      const index = next++;
      const target = targets[index]!;
      if (typeof target === 'string' || 'execute' in target)
        found[index] = await readOne(source, target, options, reading);
      else if (target.error) found[index] = { entry: { path: target.path, error: target.error } };
      else found[index] = await readOne(source, target.path, options, reading);
    }
  };
  signal?.addEventListener('abort', onAbort);
  await Promise.all(Array.from({ length: Math.min(targets.length, DRIVES_AT_ONCE) }, work));
  signal?.removeEventListener('abort', onAbort);
  if (signal?.aborted) throw cancelled(signal);
  return countedOnce(found);
}
