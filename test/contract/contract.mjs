// What a caller can rely on, whatever carries the commands. Plain JavaScript, so that Windows' node.exe can run it.
import assert from 'node:assert/strict';

const BAD_LBA = 2 ** 32 + 8;
const fast = { pollIntervalMs: 5 };
const ATA = { sectors: 2 ** 33, physicalSectorSize: 4096, extendedMinutes: 10 };
const STUCK = { slowdown: 1e9 };

async function reports(drive, protocol) {
  const report = await drive.report({ full: true });
  assert.deepEqual(
    [
      report.protocol,
      report.power,
      report.identity.serial,
      report.health.status,
      report.health.driveVerdict,
      report.powerOnHours,
      report.temperatureCelsius,
      report.warnings,
    ],
    [protocol, 'active', 'SIM0000001', 'ok', 'passed', 12_000, 34, []],
  );
}

const everyProtocol = (protocol) => ({
  [`${protocol}: reports`]: [{ protocol }, (drive) => reports(drive, protocol)],
  [`${protocol}: passes on a predicted failure`]: [
    { protocol, driveVerdict: 'failed' },
    async (drive) => assert.equal((await drive.report()).health.status, 'failing'),
  ],
  [`${protocol}: runs a test`]: [
    { protocol },
    async (drive) => {
      assert.equal((await drive.runSelfTest('short', fast)).status, 'passed');
      assert.equal((await drive.selfTestLog()).length, 1);
    },
  ],
  [`${protocol}: names a bad sector past 2^32`]: [
    { protocol, ...ATA, badSectors: [BAD_LBA] },
    async (drive) => assert.equal((await drive.runSelfTest('extended', fast)).failingLba, BAD_LBA),
  ],
  [`${protocol}: is busy, is forced, and aborts`]: [
    { protocol, ...STUCK },
    async (drive) => {
      await drive.startSelfTest('extended');
      await assert.rejects(drive.startSelfTest('short'), { code: 'BUSY' });
      await drive.startSelfTest('short', { force: true });
      assert.deepEqual([await drive.abortSelfTest(), await drive.abortSelfTest()], [true, false]);
      assert.deepEqual(
        (await drive.selfTestLog()).map(({ type, status }) => `${type} ${status}`),
        ['short aborted', 'extended aborted'],
      );
    },
  ],
});

/** Each case is the settings of a simulated drive, and a check of the open drive. */
export const CONTRACT = {
  ...everyProtocol('ata'),
  ...everyProtocol('nvme'),
  ...everyProtocol('scsi'),
  'ata: leaves a sleeping drive asleep': [
    { standby: true },
    async (drive) => {
      for (const wake of [false, false, true])
        assert.equal((await drive.report({ wake })).power, wake ? 'active' : 'standby');
    },
  ],
  'ata: writes and reads log pages by both routes': [
    {},
    async (drive) => {
      const data = Uint8Array.from({ length: 1536 }, (_, i) => i % 251);
      await drive.ata.writeLog(0x80, data, { route: 'gpl', page: 2 });
      await drive.ata.writeLog(0x81, data, { route: 'smart' });
      assert.deepEqual(await drive.ata.readLog(0x80, { route: 'smart', page: 2, count: 3 }), data);
      assert.deepEqual(await drive.ata.readLog(0x81, { route: 'gpl', count: 3 }), data);
    },
  ],
  'ata: reaches a log page past 255': [
    { extendedLogPages: 300 },
    async (drive) => {
      assert.deepEqual(
        [(await drive.ata.readLog(7, { page: 256, count: 1 }))[0], (await drive.ata.readLog(7))[0]],
        [0, 1],
      );
    },
  ],
  'ata: gives the registers of a refusal': [
    {},
    async (drive) => {
      await assert.rejects(
        drive.ata.dco.set({ confirm: 'SIM0000001', disable: ['smart'] }),
        ({ code, registers, message }) =>
          code === 'COMMAND_ABORTED' && registers.error === 4 && /word 7, bit 0/.test(message),
      );
    },
  ],
  'ata: gives 48-bit registers': [
    { ...ATA, protectedSectors: 4096 },
    async (drive) => assert.equal((await drive.ata.dco.identify()).protectedSectors, 4096),
  ],
  'ata: scans': [
    { ...ATA, badSectors: [BAD_LBA] },
    async (drive) => {
      const { complete, bad } = await drive.scan({ range: { start: 2 ** 32 - 1e6, end: 2 ** 32 + 1e6 }, ...fast });
      assert.deepEqual([complete, bad.map(({ start, end }) => [start, end])], [true, [[BAD_LBA, BAD_LBA + 7]]]);
    },
  ],
  'ata: refuses calls once closed': [
    {},
    async (drive) => {
      await drive.close();
      await assert.rejects(drive.report(), { code: 'CLOSED' });
    },
  ],
};

/** Fast enough for a test to end within a second, and slow enough for the hours to stand still. */
export const CLOCK = 600;
