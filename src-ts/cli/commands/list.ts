import type { Command } from 'commander';
import { printable } from '../../common/text.js';
import { localSource } from '../../drive/open.js';
import type { DriveInfo } from '../../transport/types.js';
import { perform, present } from '../outcome.js';
import { JSON_OPTION } from '../target.js';
import { formatBytes, NO_DRIVES, PROTOCOL_NAMES } from '../text/format.js';
import { table } from '../text/style.js';

function listLines(drives: readonly DriveInfo[]): string[] {
  if (drives.length === 0) return [NO_DRIVES];
  const rows = drives.map(({ path, protocol, bus, sizeBytes, model, serial }) => [
    ...[path, protocol ? PROTOCOL_NAMES[protocol] : '-', bus],
    ...[sizeBytes ? formatBytes(sizeBytes) : '-', model ?? '-', serial ?? '-'],
  ]);
  const reasons = drives.flatMap(({ path, error }) =>
    error ? [printable(`${path}: ${error.code}: ${error.message}`)] : [],
  );
  return [
    ...table(['Path', 'Protocol', 'Bus', '>Size', 'Model', 'Serial'], rows, ''),
    ...(reasons.length > 0 ? ['', ...reasons] : []),
  ];
}

export function register(program: Command): void {
  program
    .command('list')
    .description("list the machine's drives; needs no privilege and wakes nothing")
    .option(...JSON_OPTION)
    .action((flags: { json?: boolean }) =>
      perform(flags, async () => {
        const drives = await localSource.list();
        present(flags, { drives }, () => listLines(drives));
      }),
    );
}
