import fs from 'node:fs';
import { dirname } from 'node:path';
import { expect, it } from 'vitest';
import { simulateDrive } from '../../src-ts/sim';
import { onlyReads } from '../support/drives';
import { describeWith, linux, program } from '../support/needs';
import { CLI, cli, run, start, temporaryFile, until, useBed } from '../support/run';

it.each([
  ['report sim:healthy sim:warning sim:standby', 0, /OK[^]*WARNING[^]*STANDBY/],
  ['report sim:failing sim:nonesuch', 1, /FAILING[^]*NOT_FOUND/],
  ['report sim:healthy sim:nonesuch', 3, /OK[^]*NOT_FOUND/],
  ['report sim:smart-off', 3, /drivevitals smart on/],
  [
    'report sim:failing sim:nvme sim:scsi --full',
    1,
    /Pending defects[^]*Temperature history[^]*Data units read[^]*Read errors/,
  ],
  ['test sim:healthy short --poll-interval 10', 0, /^Short self-test: \d+%[^]*passed\.\n$/],
  ['test sim:failing selective --span 1,000,000+1,000,000', 1, /LBA 1,214,464 could not be read/],
  ['test sim:nvme conveyance', 3, /It offers: short, extended/],
  ['test sim:healthy selective', 2, /needs --span/],
  ['test sim:healthy selective --span 0-9999999999', 2, /past the disk/],
  ['test sim:healthy sideways', 2, /Allowed choices/],
  ['watch sim:healthy', 0, /No self-test is running/],
  ['scan sim:healthy --range 0-999', 0, /complete: no bad sectors/],
  ['scan sim:failing --range 0-2,000,000', 1, /1,214,464-1,214,471.*boot/],
  ['log read sim:healthy 6', 0, /^000000 {2}01 00 01 00/],
  ['dco identify sim:healthy', 0, /Factory capacity +1,953,525,168/],
  ['dco set sim:healthy --sectors 1000 --dry-run', 0, /nothing was changed/],
  ['dco restore sim:healthy', 2, /--confirm SERIAL/],
  ['dco freeze sim:healthy --confirm SIM0000001', 0, /frozen/],
  ['erc sim:healthy --read 7', 0, /Read +7 s/],
  ['smart on sim:smart-off', 0, /SMART is on/],
  ['frobnicate', 2, /unknown command/],
])('%s ends with %i', async (words, status, text) => {
  const result = await cli(words.split(' '));
  expect([result.status, result.stdout + result.stderr]).toEqual([status, expect.stringMatching(text)]);
});

it('the demo ends with the scan', async () => {
  const { status, stdout } = await cli(['demo']);
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/FAILING[^]*self-test FAILED[^]*Scan complete: 7 bad sectors/),
  ]);
});

it('with --json the output is one document, also for an error, and progress goes to standard error', async () => {
  const test = await cli(['test', 'sim:failing', 'short', '--json']);
  expect([test.json(), test.stderr]).toMatchObject([
    { type: 'short', status: 'failed', statusCode: 0x73, failingLba: 1_214_464 },
    expect.stringContaining('%'),
  ]);
  expect((await cli(['scan', 'sim:failing', '--range', '0-2000000', '--json'])).json()).toMatchObject({
    complete: true,
    bad: [{ start: 1_214_464, end: 1_214_471 }],
    untested: [],
  });
  expect((await cli(['list', '--json'])).json()).toEqual({ schemaVersion: 1, drives: expect.any(Array) });
  expect((await cli(['abort', 'sim:nonesuch', '--json'])).json().error.code).toBe('NOT_FOUND');
  expect((await cli(['test', '--json'])).json().error.code).toBe('INVALID_ARGUMENT');
});

it('capture writes one file that report reads back, and never over its source', async () => {
  const file = temporaryFile('disk.json');
  await cli(['capture', 'sim:failing', '-o', file, '--redact']);
  expect((await cli(['report', file, '--json'])).json().drives).toMatchObject([
    { identity: { serial: 'REDACTED' }, health: { status: 'failing' } },
  ]);
  const before = fs.readFileSync(file, 'utf8');
  for (const words of [
    ['capture', file, '-o', file],
    ['report', file, '--html', file],
    ['capture', 'sim:ssd', '-o', '/dev/null'],
  ])
    expect((await cli(words)).status).toBe(2);
  expect([fs.readFileSync(file, 'utf8'), fs.readdirSync(dirname(file))]).toEqual([before, ['disk.json']]);
});

describeWith([linux, program('script', 'bsdutils')], 'the command on a device', () => {
  const bed = useBed();
  const on = (path, command, ...words) =>
    cli([...command.split(' '), path, ...words, '--type', 'sat'], { env: bed.env });

  it('Ctrl-C stops the watching and says how to abort; watch and abort then find the test', async () => {
    const sim = simulateDrive({ clock: 'manual' });
    const path = bed.add(sim);
    const test = start(process.execPath, [CLI, 'test', path, 'extended', '--type', 'sat'], { env: bed.env });
    await until(() => test.output.stdout.includes('%'));
    test.child.kill('SIGINT');
    expect(await test.done).toMatchObject({
      status: 3,
      stderr: expect.stringMatching(/The test goes on.*drivevitals abort \S+ --type sat/),
    });

    const watch = start(process.execPath, [CLI, 'watch', path, '--type', 'sat', '--poll-interval', '0.02'], {
      env: bed.env,
    });
    await until(() => watch.output.stdout.includes('%'));
    expect(await on(path, 'abort')).toMatchObject({ status: 0, stdout: 'The self-test was aborted.\n' });
    expect(await watch.done).toMatchObject({
      status: 3,
      stdout: expect.stringContaining('Extended self-test was aborted'),
    });
  });

  it('writes a log from a file and reads it back, and refuses log E0h', async () => {
    const sim = simulateDrive();
    const [path, source, copy] = [bed.add(sim), temporaryFile('in', Buffer.alloc(1024, 'abc')), temporaryFile('out')];
    expect((await on(path, 'log write', 'E0h', source)).status).toBe(2);
    expect(sim.commands.every(onlyReads)).toBe(true);
    await on(path, 'log write', '0x81', source, '--page', '4');
    await on(path, 'log read', '0x81', copy, '--page', '4', '--count', '2');
    expect(fs.readFileSync(copy)).toEqual(fs.readFileSync(source));
  });

  it.each(['--json', '--ndjson'])('takes its own %s as a baseline', async (format) => {
    const sim = simulateDrive('warning');
    const path = bed.add(sim);
    const baseline = temporaryFile('baseline', (await on(path, 'report', format)).stdout);
    sim.set({ reallocatedSectors: 20 });
    expect(await on(path, 'report', '--baseline', baseline)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('up from 8'),
    });
  });

  it.each([
    ['test sim:healthy short', /█+.*░+.*%/],
    ['scan sim:failing --range 0-100,000,000', /■.*>.*·[^]*Scan: [\d.]+%.*B\/s, about .* left/],
  ])('%s draws in place on a terminal', async (words, picture) => {
    const { stdout } = await run(
      'script',
      ['-qec', `stty cols 100 rows 40; ${process.execPath} ${CLI} ${words} --poll-interval 5`, '/dev/null'],
      { env: { ...process.env, TERM: 'xterm' } },
    );
    expect([stdout, stdout.includes('\x1b[2K')]).toEqual([expect.stringMatching(picture), true]);
  });
});

it.each(['\\\\.\\PhysicalDrive99', '//./PhysicalDrive99'])(
  'refuses the Windows device %s as an output file',
  async (path) => {
    expect(await cli(['capture', 'sim:ssd', '-o', path])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is a device'),
    });
  },
);
