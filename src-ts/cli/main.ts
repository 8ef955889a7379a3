import { Command, CommanderError } from 'commander';
import { printable } from '../common/text.js';
import { VERSION } from '../common/version.js';
import { Exit, printJson } from './outcome.js';

const FOOTER = `
A target is a device (/dev/sda, \\\\.\\PhysicalDrive0), a snapshot or dump file,
or a simulated drive (sim:healthy, sim:failing).

Exit status: 0 nothing failed; 1 a drive is failing, a test failed or bad
sectors were found; 2 wrong usage; 3 no answer.`;

const COMMANDS: Record<string, () => Promise<{ register(program: Command): void }>> = {
  demo: () => import('./commands/demo.js'),
  list: () => import('./commands/list.js'),
  report: () => import('./commands/report.js'),
  test: () => import('./commands/test.js'),
  watch: () => import('./commands/watch.js'),
  abort: () => import('./commands/abort.js'),
  scan: () => import('./commands/scan.js'),
  capture: () => import('./commands/capture.js'),
  log: () => import('./commands/log.js'),
  dco: () => import('./commands/dco.js'),
  smart: () => import('./commands/smart.js'),
  erc: () => import('./commands/erc.js'),
  metrics: () => import('./commands/metrics.js'),
  helper: () => import('./commands/helper.js'),
};

async function main([name = '']: string[]): Promise<void> {
  const program = new Command('drivevitals')
    .description('Ask a disk how it is: SMART health, self-tests and surface scans.')
    .version(VERSION)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.split('\n').map(printable).join('\n')) })
    .showHelpAfterError('(add --help for the usage)')
    .addHelpText('after', FOOTER);
  // Only the help, and the guess at a mistyped name, need them all.
  const needed = Object.hasOwn(COMMANDS, name) ? [COMMANDS[name]!] : Object.values(COMMANDS);
  for (const load of needed) (await load()).register(program);
  await program.parseAsync();
}

main(process.argv.slice(2)).catch((error: unknown) => {
  if (!(error instanceof CommanderError)) throw error;
  if (error.exitCode === 0) return;
  process.exitCode = Exit.usage;
  const message = error.message.replace(/^error: /, '');
  if (process.argv.includes('--json')) printJson({ error: { code: 'INVALID_ARGUMENT', message } });
});
