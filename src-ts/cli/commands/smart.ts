import type { Command } from 'commander';
import { present } from '../outcome.js';
import { targetCommand, withAtaDrive, type TargetFlags } from '../target.js';

export function register(program: Command): void {
  const smart = program.command('smart').description("switch an ATA drive's SMART on or off");
  for (const state of ['on', 'off'] as const) {
    targetCommand(smart, state, `switch SMART ${state}`).action((path: string, flags: TargetFlags) =>
      withAtaDrive(path, flags, async ({ ata }, signal) => {
        await (state === 'on' ? ata.enableSmart({ signal }) : ata.disableSmart({ signal }));
        present(flags, { path, smartEnabled: state === 'on' }, () => [`SMART is ${state}.`]);
      }),
    );
  }
}
