import { expect, it } from 'vitest';
import { openDrive } from '../../src-ts';
import { simulateDrive } from '../../src-ts/sim';
import { fixedSense } from '../support/bridge.mjs';
import { intercepted } from '../support/drives';

const reportWith = async (answer) =>
  (await openDrive(intercepted(simulateDrive('scsi'), (command, pass) => answer(command.cdb) || pass()))).report();
const refusal = { ok: false, data: new Uint8Array(0), sense: fixedSense(5, 0x24) };

it.each([
  [0x5d, 0x10, 'failing', 'active'],
  [0x0b, 0x01, 'warning', 'active'],
  [0x5e, 0x01, 'ok', 'idle'],
  [0x5e, 0x04, 'unknown', 'standby'],
  [0x04, 0x02, 'unknown', 'standby'],
])('REQUEST SENSE with %i/%i gives %s and %s', async (asc, ascq, status, power) => {
  expect(await reportWith((cdb) => cdb[0] === 0x03 && { ok: true, data: fixedSense(0, asc, ascq) })).toMatchObject({
    power,
    health: { status },
  });
});

it('a drive without log pages is unknown, not healthy', async () => {
  expect((await reportWith((cdb) => cdb[0] === 0x4d && refusal)).health).toMatchObject({
    status: 'unknown',
    reasons: [{ code: 'NO_HEALTH_STATUS' }],
  });
});

it('the capacity falls back to READ CAPACITY (10)', async () => {
  expect((await reportWith((cdb) => cdb[0] === 0x9e && refusal)).identity.sectors).toBe(1_953_525_168);
});
