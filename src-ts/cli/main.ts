#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { printable } from '../common/text.js';
import { VERSION } from '../common/version.js';
import { addAbort } from './commands/abort.js';
import { addCapture } from './commands/capture.js';
import { addDco } from './commands/dco.js';
import { addDemo } from './commands/demo.js';
import { addErc } from './commands/erc.js';
import { addHelper } from './commands/helper.js';
import { addList } from './commands/list.js';
import { addLog } from './commands/log.js';
import { addMetrics } from './commands/metrics.js';
import { addReport } from './commands/report.js';
import { addScan } from './commands/scan.js';
import { addSmart } from './commands/smart.js';
import { addTest } from './commands/test.js';
import { addWatch } from './commands/watch.js';
import { Exit, printJson } from './outcome.js';

const FOOTER = `
A target is a device (/dev/sda, \\\\.\\PhysicalDrive0), a snapshot or dump file, or a
simulated drive (sim:healthy, sim:failing).

Exit status: 0 nothing failed; 1 a drive is failing, a test failed or bad sectors
were found; 2 wrong usage; 3 no answer.`;

const program = new Command('drivevitals')
  .description('Ask a disk how it is: SMART health, self-tests and surface scans.')
  .version(VERSION)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(text.split('\n').map(printable).join('\n')) })
  .showHelpAfterError('(add --help for the usage)')
  .addHelpText('after', FOOTER);

const commands = [
  addDemo,
  addList,
  addReport,
  addTest,
  addWatch,
  addAbort,
  addScan,
  addCapture,
  addLog,
  addDco,
  addSmart,
  addErc,
  addMetrics,
  addHelper,
];
for (const add of commands) add(program);

program.parseAsync().catch((error: unknown) => {
  if (!(error instanceof CommanderError)) throw error;
  if (error.exitCode === 0) return;
  process.exitCode = Exit.usage;
  const message = error.message.replace(/^error: /, '');
  if (process.argv.includes('--json')) printJson({ error: { code: 'INVALID_ARGUMENT', message } });
});
