import { printable } from '../common/text.js';
import type { InventoryEntry } from '../drive/inventory.js';
import type { DriveReport } from '../drive/report.js';

type Value = string | number | null | undefined;

/** New columns go at the end. */
const COLUMNS: Record<string, (report: DriveReport) => Value> = {
  id: ({ id }) => id,
  protocol: ({ protocol }) => protocol,
  power: ({ power }) => power,
  model: ({ identity }) => identity?.model,
  serial: ({ identity }) => identity?.serial,
  firmware: ({ identity }) => identity?.firmware,
  sizeBytes: ({ identity }) =>
    identity?.sectors && identity.logicalSectorSize && identity.sectors * identity.logicalSectorSize,
  status: ({ health }) => health.status,
  driveVerdict: ({ health }) => health.driveVerdict,
  reasons: ({ health }) => health.reasons.map(({ code }) => code).join(' '),
  temperatureCelsius: ({ temperatureCelsius }) => temperatureCelsius,
  powerOnHours: ({ powerOnHours }) => powerOnHours,
  wearPercent: ({ wearPercent }) => wearPercent,
  bytesWritten: ({ bytesWrittenExact }) => bytesWrittenExact,
  reallocatedSectors: ({ counts }) => counts.reallocatedSectors,
  pendingSectors: ({ counts }) => counts.pendingSectors,
  uncorrectableSectors: ({ counts }) => counts.uncorrectableSectors,
  mediaErrors: ({ counts }) => counts.mediaErrors,
  crcErrors: ({ counts }) => counts.crcErrors,
  lastTestType: ({ selfTests }) => selfTests[0]?.type,
  lastTestStatus: ({ selfTests }) => selfTests[0]?.status,
};

function cell(value: Value): string {
  if (typeof value !== 'string') return String(value ?? '');
  // A spreadsheet runs text that starts like a formula. In some locales it also splits at a semicolon.
  const text = printable(value).replace(/(^|;)(?=[\s"]*[=+\-@])/g, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toCsv(entries: readonly InventoryEntry[], { host, time }: { host: string; time: string }): string {
  const header = ['host', 'time', 'path', 'errorCode', 'errorMessage', ...Object.keys(COLUMNS)];
  const rows = entries.map((entry) => [
    ...[host, time, entry.path, entry.error?.code, entry.error?.message],
    ...Object.values(COLUMNS).map((read) => (entry.error ? null : read(entry))),
  ]);
  return [header, ...rows].map((row) => `${row.map(cell).join(',')}\r\n`).join('');
}
