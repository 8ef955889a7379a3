import { expect, it } from 'vitest';
import * as commands from '../../src-ts/ata/commands';
import { encodeSelectiveLog } from '../../src-ts/ata';
import { simulateDrive } from '../../src-ts/sim';
import { MINUTE, simulated } from '../support/drives';
import { until } from '../support/run';

it('a manual clock moves a test only when it is advanced', async () => {
  const { sim, drive } = await simulated({ clock: 'manual' });
  await drive.startSelfTest('extended');
  const percent = async () => (await drive.report()).runningTest?.percent;
  expect(await percent()).toBe(10);
  sim.clock.advance(66 * MINUTE);
  expect(await percent()).toBe(60);
  sim.clock.advance(54 * MINUTE);
  expect([await percent(), await drive.selfTestLog()]).toMatchObject([
    undefined,
    [{ status: 'passed', loggedHours: 12_002 }],
  ]);
});

it('latency and hangs pass on its clock', async () => {
  const { sim, drive } = await simulated({ latencyMs: 50 });
  await drive.report();
  expect(sim.clock.now()).toBe(50 * sim.commands.length);
  sim.hang();
  await expect(drive.report()).rejects.toMatchObject({ code: 'TIMEOUT' });
  sim.hang(null);
  expect((await drive.report()).health.status).toBe('ok');
});

it('a faster clock runs by itself', async () => {
  const { drive } = await simulated({ clock: 10_000 });
  await drive.startSelfTest('short');
  await until(async () => (await drive.selfTestLog()).length > 0);
  expect(await drive.selfTestLog()).toMatchObject([{ status: 'passed' }]);
});

it.each([
  ['toshiba', 18],
  ['hitachi', 19],
])('the %s profile wraps log 07h at %i', async (profile, length) => {
  expect(await (await simulated(profile)).drive.selfTestLog()).toHaveLength(length);
});

it.each(
  Object.entries({
    'an unknown opcode': { ...commands.IDENTIFY, opcode: 0x20 },
    'SMART without its key': { ...commands.READ_DATA, lba: 0 },
    'a reserved test code': commands.executeTest(0x05),
    'log 06h by READ LOG EXT': commands.readLog({ route: 'gpl', address: 6, page: 0, pages: 1 }),
    'a page past the end of a log': commands.readLog({ route: 'gpl', address: 7, page: 1, pages: 1 }),
    'a write of log 06h': commands.writeLog('smart', 6, 0, new Uint8Array(512)),
    'log 09h with a wrong checksum': commands.writeLog('smart', 9, 0, encodeSelectiveLog({}).fill(1, 100, 101)),
  }),
)('aborts %s', async (_, command) => {
  expect(await simulateDrive().execute(command, 1000)).toMatchObject({
    ok: false,
    registers: { status: 0x51, error: 4 },
  });
});

it.each([
  { badSector: [1] },
  { sectors: 0 },
  { physicalSectorSize: 1000 },
  { badSectors: [2 ** 40] },
  { clock: 0 },
  { profile: 'acme' },
])('refuses the options %j', (options) => {
  expect(() => simulateDrive(options)).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
});
