import type { Command } from 'commander';
import type { DcoChange, DcoReport, DcoSetOptions } from '../../ata/dco.js';
import { DCO_FEATURES } from '../../ata/structures/dco.js';
import { grouped } from '../../common/text.js';
import { present } from '../outcome.js';
import { parseInteger } from '../parse.js';
import { targetCommand, WAKE_OPTION, withAtaDrive, type TargetFlags } from '../target.js';
import { table } from '../text/style.js';

type Flags = TargetFlags & DcoSetOptions;

const CONFIRM_OPTION = ['--confirm <serial>', "the drive's serial number"] as const;
const listed = (items: readonly (string | number)[]): string => items.join(', ') || 'none';
const sectorsText = (sectors: number | null): string =>
  sectors === null ? 'not known' : `${grouped(sectors)} sectors`;

function identifyLines(report: DcoReport): string[] {
  return table(
    ['', ''],
    [
      ['Factory capacity', sectorsText(report.sectors)],
      ['Visible', sectorsText(report.visibleSectors)],
      ['Hidden', sectorsText(report.hiddenSectors)],
      ['Of that, protected area', sectorsText(report.protectedSectors)],
      ['Ultra DMA modes', listed(report.ultraDmaModes)],
      ['Multiword DMA modes', listed(report.multiwordDmaModes)],
      ['Features', listed(report.features)],
      ['Hidden features', listed(report.hiddenFeatures)],
      ...report.warnings.map(({ message }) => ['Warning', message]),
    ],
    '',
  );
}

function changeLines({ applied, sectors, lostSectors, disabledFeatures, disabledUltraDmaModes }: DcoChange): string[] {
  return [
    applied
      ? 'The overlay is set. It lasts until "dco restore".'
      : 'A dry run: nothing was changed. The overlay would be:',
    ...table(
      ['', ''],
      [
        ['Capacity', `${grouped(sectors.from)} -> ${sectorsText(sectors.to)}`],
        ['Put out of reach', sectorsText(lostSectors)],
        ['Hidden features', listed(disabledFeatures)],
        ['Hidden Ultra DMA modes', listed(disabledUltraDmaModes)],
      ],
    ),
  ];
}

export function register(program: Command): void {
  const dco = program.command('dco').description("show or change an ATA drive's Device Configuration");

  targetCommand(dco, 'identify', 'show the factory capacity and features, and what of them is hidden')
    .option(...WAKE_OPTION)
    .action((path: string, flags: Flags) =>
      withAtaDrive(path, flags, async (drive, signal) => {
        const report = await drive.ata.dco.identify({ wake: flags.wake, signal });
        present(flags, { path, ...report }, () => identifyLines(report));
      }),
    );

  targetCommand(dco, 'set', 'hide capacity or features')
    .option('--sectors <n>', 'the new capacity', parseInteger)
    .option(
      '--disable <features>',
      `with commas between: ${DCO_FEATURES.join(', ')}`,
      (text, earlier: string[] = []) => [...earlier, ...text.split(',').map((name) => name.trim())],
    )
    .option('--max-ultra-dma-mode <n>', 'hide the modes above this one', parseInteger)
    .option('--dry-run', 'show the change, and make none')
    .option('--allow-capacity-loss', 'needed, beside --confirm, to put sectors out of reach')
    .option(...CONFIRM_OPTION)
    .option(...WAKE_OPTION)
    .action((path: string, flags: Flags) =>
      withAtaDrive(path, flags, async (drive, signal) => {
        const change = await drive.ata.dco.set({ ...flags, signal });
        present(flags, { path, ...change }, () => changeLines(change));
      }),
    );

  const simple = [
    [
      'freeze',
      'block all changes until the drive is powered off',
      'Device Configuration is frozen until the drive is powered off.',
    ],
    [
      'restore',
      'bring back the factory capacity and features',
      'The factory configuration is back. Reboot, so that the system sees it.',
    ],
  ] as const;
  for (const [name, description, done] of simple) {
    targetCommand(dco, name, description)
      .option(...CONFIRM_OPTION)
      .action((path: string, flags: Flags) =>
        withAtaDrive(path, flags, async (drive, signal) => {
          await drive.ata.dco[name]({ confirm: flags.confirm, signal });
          present(flags, { path, applied: true }, () => [done]);
        }),
      );
  }
}
