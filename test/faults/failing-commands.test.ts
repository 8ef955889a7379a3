import { describe, expect, it } from 'vitest';
import { DriveError, openDrive } from '../../src-ts';
import { simulateDrive } from '../../src-ts/sim';
import { ABORTED, intercepted, simulated } from '../support/drives';

const thrown = (code) => () => Promise.reject(new DriveError(code, 'injected'));
const changed = (change) => async (pass) => {
  const reply = await pass();
  return { ...reply, data: change(reply.data) };
};
const FAULTS = {
  refused: () => ABORTED,
  'cut short': changed((data) => data.subarray(0, data.length >> 1)),
  'without data': changed((data) => data.subarray(0, 0)),
  'all zeros': changed((data) => data.fill(0)),
  ...Object.fromEntries(['IO_ERROR', 'TIMEOUT', 'DEVICE_GONE', 'UNSUPPORTED'].map((code) => [code, thrown(code)])),
};
const DRIVES = [
  ['a failed self-test', 'failing', {}],
  ['an ATA drive that predicts failure', 'healthy', { attributes: [{ id: 5, value: 1 }] }],
  ['an NVMe drive that predicts failure', 'nvme', { driveVerdict: 'failed' }],
  ['a SCSI drive that predicts failure', 'scsi', { driveVerdict: 'failed' }],
];

describe.each(DRIVES)('%s', (_, preset, options) => {
  it.each(Object.entries(FAULTS))('is never "ok" with each command of a full report in turn %s', async (_, fault) => {
    const { sim, drive } = await simulated(preset, options);
    await drive.report({ full: true });
    const outcomes = [];
    for (let victim = 0; victim < sim.commands.length; victim++) {
      let sent = 0;
      const faulty = await openDrive(
        intercepted(simulateDrive(preset, options), (_, pass) => (sent++ === victim ? fault(pass) : pass())),
      );
      outcomes.push(
        await faulty.report({ full: true }).then(
          ({ health }) => health.status,
          (error) => (error instanceof DriveError ? 'error' : error),
        ),
      );
      expect((await faulty.report()).health.status).toBe('failing');
    }
    expect(outcomes.filter((outcome) => !['failing', 'unknown', 'error'].includes(outcome))).toEqual([]);
  });
});
