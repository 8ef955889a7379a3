import { run } from '../support/run';

/** smartctl's JSON for a drive of the bed. */
export async function smartctl(bed, type, path, ...parameters) {
  const output = (await run('smartctl', ['-j', '-d', type, ...parameters, path], { env: bed.env })).json();
  // Bits 0 to 2 are for a command that failed. The others tell of the drive's health.
  if (output.smartctl.exit_status & 7) throw new Error(JSON.stringify(output.smartctl));
  return output;
}

export const theirTests = (log) =>
  (log.table ?? []).map((row) => [row.type.value, row.status.value, row.lifetime_hours, row.lba ?? null]);
export const ourTests = (entries) =>
  entries.map((entry) => [entry.typeCode, entry.statusCode, entry.loggedHours, entry.loggedLba]);

export const theirAttributes = (output) =>
  output.ata_smart_attributes.table.map(({ id, value, worst, thresh, flags, raw }) => [
    id,
    value,
    worst,
    thresh,
    flags.value,
    raw.value,
  ]);
export const ourAttributes = (report) =>
  report.attributes.map(({ id, value, worst, threshold, flags, raw }) => [id, value, worst, threshold, flags, raw]);
