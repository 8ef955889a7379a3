import type { Command } from 'commander';
import { present } from '../outcome.js';
import { targetCommand, withDrive, type TargetFlags } from '../target.js';
import { NOT_RUNNING } from './watch.js';

export function register(program: Command): void {
  targetCommand(program, 'abort', 'end a running self-test').action((path: string, flags: TargetFlags) =>
    withDrive(path, flags, async (drive, signal) => {
      const aborted = await drive.abortSelfTest({ signal });
      present(flags, { path, aborted }, () => [aborted ? 'The self-test was aborted.' : NOT_RUNNING]);
    }),
  );
}
