import { expect, it, onTestFinished } from 'vitest';
import { openDrive } from '../../src-ts';
import { simulateDrive } from '../../src-ts/sim';
import { HOUR } from '../support/drives';
import { describeWith, linux, program } from '../support/needs';
import { useBed } from '../support/run';
import { smartctl } from './smartctl';

describeWith([linux, program('smartctl', 'smartmontools')], 'smartctl on simulated NVMe and SCSI drives', () => {
  const bed = useBed();

  async function attach(type, options) {
    const sim = simulateDrive(type, options);
    const path = bed.add(sim);
    const drive = await openDrive(path, { type });
    onTestFinished(() => drive.close());
    return { sim, drive, ask: (...parameters) => smartctl(bed, type, path, ...parameters) };
  }

  it.each([
    ['nvme', 'passed'],
    ['nvme', 'failed'],
    ['scsi', 'passed'],
    ['scsi', 'failed'],
  ])('agrees on a %s drive that says %s', async (type, driveVerdict) => {
    const { drive, ask } = await attach(type, { driveVerdict, logicalSectorSize: 4096 });
    const theirs = await ask('-x');
    expect(theirs.smart_status.passed).toBe(driveVerdict === 'passed');
    expect(await drive.report()).toMatchObject({
      identity: {
        model: theirs.model_name ?? theirs.scsi_model_name,
        serial: theirs.serial_number,
        firmware: theirs.firmware_version ?? theirs.scsi_revision,
        sectors: theirs.user_capacity.blocks,
        logicalSectorSize: theirs.logical_block_size,
      },
      health: { driveVerdict, status: driveVerdict === 'passed' ? 'ok' : 'failing' },
      temperatureCelsius: theirs.temperature.current,
      powerOnHours: theirs.power_on_time.hours,
    });
  });

  it("agrees on an NVMe drive's wear and writes", async () => {
    const { drive, ask } = await attach('nvme', { wearPercent: 104 });
    const log = (await ask('-A')).nvme_smart_health_information_log;
    expect(await drive.report()).toMatchObject({
      wearPercent: log.percentage_used,
      bytesWritten: log.data_units_written * 512_000,
    });
  });

  it('starts SCSI tests that we see, and sees ours', async () => {
    const { sim, drive, ask } = await attach('scsi', { badSectors: [900_000_000], reallocatedSectors: 12 });
    await ask('-t', 'long');
    expect((await drive.report()).runningTest).toMatchObject({ type: 'extended' });
    sim.clock.advance(3 * HOUR);
    await drive.startSelfTest('short');
    await ask('-X');

    const [ours, theirs] = [await drive.report(), await ask('-x')];
    expect(ours.selfTests.slice(0, 2)).toMatchObject([
      { status: 'aborted' },
      { status: 'failed', failingLba: 900_000_000 },
    ]);
    const rows = Object.keys(theirs)
      .filter((key) => /^scsi_self_test_\d/.test(key))
      .map((key) => theirs[key]);
    expect(
      ours.selfTests.map((entry) => [entry.typeCode, entry.statusCode, entry.loggedHours, entry.failingLba]),
    ).toEqual(
      rows.map((row) => [
        row.code.value,
        row.result.value,
        row.power_on_time.hours,
        row.lba_first_failure?.value ?? null,
      ]),
    );
    expect(ours.counts).toMatchObject({
      reallocatedSectors: theirs.scsi_grown_defect_list,
      mediaErrors: theirs.scsi_error_counter_log.read.total_uncorrected_errors,
    });
  });
});
