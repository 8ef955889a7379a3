// Runs with the shim, so that the addon and smartctl reach the same drives.
import { execFile, fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { root } from '../../scripts/stale.mjs';
import { inTurns, median, row, timed } from './measure.mjs';

const { openDrive } = createRequire(import.meta.url)('../../dist/index.js');
const output = async (program, words) => JSON.parse((await promisify(execFile)(program, words)).stdout);
const smartctl = (path) => output('smartctl', ['-j', '-x', '-d', 'sat', path]);

/** Of this process, all its threads, and the children that have ended. */
function processorMs() {
  const [childUser, childSystem] = fs
    .readFileSync('/proc/self/stat', 'utf8')
    .split(') ')[1]
    .split(' ')
    .slice(13)
    .map(Number);
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000 + (childUser + childSystem) * 10;
}

async function costOf(count, work) {
  const before = processorMs();
  const wall = await timed(async () => {
    for (let i = 0; i < count; i++) await work();
  });
  return [wall / count, (processorMs() - before) / count];
}

async function warmReport({ quick, forSmartctl }) {
  const drive = await openDrive(quick, { type: 'sat' });
  await costOf(2000, () => drive.report());
  const rounds = [];
  for (let round = 0; round < 5; round++)
    rounds.push([...(await costOf(1000, () => drive.report())), ...(await costOf(40, () => smartctl(forSmartctl)))]);
  const [wall, processor, theirWall, theirProcessor] = [0, 1, 2, 3].map((i) => median(rounds.map((costs) => costs[i])));
  row('A warm report, beside `smartctl -j -x`: wall time', 'ms', wall, theirWall, ['at most', 1 / 10]);
  row('The same: processor time', 'ms', processor, theirProcessor, ['at most', 1 / 30]);
  await drive.close();
}

async function manyDrives({ slow }) {
  const runs = { 1: [], 128: [], 1280: [] };
  for (let round = 0; round < 5; round++) {
    for (const count of Object.keys(runs))
      runs[count].push(
        await output(process.execPath, [join(import.meta.dirname, 'one-inventory.cjs'), ...slow.slice(0, count)]),
      );
  }
  const of = (count, field) => median(runs[count].map((run) => run[field]));
  row('128 drives at 50 ms a command, beside one', 'ms', of(128, 'ms'), of(1, 'ms'), ['at most', 1.5]);
  row('1,280 drives, beside 128: added memory', 'MB', of(1280, 'megabytes'), of(128, 'megabytes'), ['at most', 10]);
  row('1,280 drives: added threads at the peak', '', of(1280, 'peakThreads'), null, ['at most', 256]);
  row('The same, 1.5 s later', '', of(1280, 'idleThreads'), null, ['at most', 0]);
  for (const count of [128, 1280])
    row(`Longest stall of the event loop, ${count.toLocaleString('en')} drives`, 'ms', of(count, 'stallMs'), null, [
      'at most',
      10,
    ]);
}

async function starting({ quick }) {
  const node = (...words) => spawnSync(process.execPath, words, { cwd: root, encoding: 'utf8' });
  const loading = (file) => () => Number(node(join(import.meta.dirname, file)).stdout);
  const report = () => {
    if (node('dist/cli.js', 'report', quick, '--type', 'sat').status !== 0) throw new Error('The report failed.');
  };
  const [required, imported, command, bare] = await inTurns(31, [
    loading('load.cjs'),
    loading('load.mjs'),
    () => timed(report),
    () => timed(() => node('-e', '0')),
  ]);
  row('Loading the library with `require`', 'ms', required, null, ['at most', 15]);
  row('Loading it with `import`', 'ms', imported, null, ['at most', 15]);
  row('`report` on one drive, beside `node -e 0`', 'ms', command, bare, ['at most', 2]);
}

export async function benchmarkDevices() {
  const server = fork(join(import.meta.dirname, 'drives.mjs'));
  const [paths] = await once(server, 'message');
  try {
    for (const benchmark of [warmReport, manyDrives, starting]) await benchmark(paths);
  } finally {
    server.disconnect();
  }
}
