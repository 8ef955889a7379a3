import { counted } from '../../common/text.js';
import type { InventoryEntry } from '../../drive/inventory.js';
import { badge, driveSection, statusWord, table } from './drive.js';
import { markup } from './markup.js';
import { STYLE } from './style.js';

const GRAVEST_FIRST = ['failing', 'warning', 'error', 'unknown', 'standby', 'ok'];

/** One file, with no script and no request to anywhere. */
export function reportPage(entries: readonly InventoryEntry[], { host, time }: { host: string; time: string }): string {
  const drives = entries.toSorted(
    (a, b) => GRAVEST_FIRST.indexOf(statusWord(a)) - GRAVEST_FIRST.indexOf(statusWord(b)),
  );
  const tally = GRAVEST_FIRST.map(
    (status) => [drives.filter((drive) => statusWord(drive) === status).length, status] as const,
  )
    .filter(([count]) => count > 0)
    .map(([count, status]) => `${count} ${status}`);
  const rows = drives.map((drive, i) => [
    badge(drive),
    markup`<a href="#drive-${i}">${drive.path}</a><br><span class="soft">${!drive.error && drive.identity?.model}</span>`,
    drive.error?.message ?? (!drive.error && (drive.health.reasons[0]?.message ?? 'Nothing needs doing.')),
  ]);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Drives of ${host}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>Drives of ${host}</h1>
<p class="soft">${counted(drives.length, 'drive')}${tally.length > 0 && `: ${tally.join(', ')}`}. Read by drivevitals on ${time.slice(0, 10)} at ${time.slice(11, 16)} UTC.</p>
<section>${table(['Verdict', 'Drive', 'Why'], rows)}</section>
${drives.map((drive, i) => driveSection(drive, `drive-${i}`))}</body>
</html>
`.source;
}
