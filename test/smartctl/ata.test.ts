// smartctl, hdparm and the real addon, all on one simulated drive.
import fs from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { openDrive } from '../../src-ts';
import { decodeSelfTestLog } from '../../src-ts/ata';
import { simulateDrive } from '../../src-ts/sim';
import { HOUR, MINUTE } from '../support/drives';
import { describeWith, linux, program } from '../support/needs';
import { cli, run, succeed, temporaryFile, useBed } from '../support/run';
import { ourAttributes, ourTests, smartctl, theirAttributes, theirTests } from './smartctl';

describeWith(
  [linux, program('smartctl', 'smartmontools'), program('hdparm')],
  'smartctl on a simulated ATA drive',
  () => {
    const bed = useBed();

    async function attach(...options) {
      const sim = simulateDrive(...options);
      const path = bed.add(sim);
      const drive = await openDrive(path, { type: 'sat' });
      onTestFinished(() => drive.close());
      return { sim, path, drive, ask: (...parameters) => smartctl(bed, 'sat', path, ...parameters) };
    }

    it.each(['healthy', 'failing', 'worn', 'toshiba', 'hitachi', 'fujitsu'])(
      'agrees on the report of sim:%s',
      async (preset) => {
        const { drive, ask } = await attach(preset, { wwn: '5000c500a1b2c3d4' });
        const [ours, theirs] = [await drive.report(), await ask('-x', '-l', 'selftest')];
        expect(ours.identity).toMatchObject({
          model: theirs.model_name,
          serial: theirs.serial_number,
          firmware: theirs.firmware_version,
          sectors: theirs.user_capacity.blocks,
          physicalSectorSize: theirs.physical_block_size,
          wwn: [
            [theirs.wwn.naa, 1],
            [theirs.wwn.oui, 6],
            [theirs.wwn.id, 9],
          ]
            .map(([part, digits]) => part.toString(16).padStart(digits, '0'))
            .join(''),
        });
        expect(ourAttributes(ours)).toEqual(theirAttributes(theirs));
        expect(ours.health.driveVerdict === 'passed').toBe(theirs.smart_status.passed);
        expect([ours.powerOnHours, ours.temperatureCelsius]).toEqual([
          theirs.power_on_time.hours,
          theirs.temperature.current,
        ]);
        expect(ourTests(ours.selfTests)).toEqual(theirTests(theirs.ata_smart_self_test_log.extended));
        expect(ourTests(decodeSelfTestLog(await drive.ata.readLog(6)).entries)).toEqual(
          theirTests(theirs.ata_smart_self_test_log.standard),
        );
      },
    );

    it('agrees on a log 07h of three pages that has wrapped, with an LBA past 2^32', async () => {
      const history = Array.from({ length: 70 }, (_, age) => ({
        type: 'short',
        hours: 900 - age,
        failingLba: age % 9 ? undefined : 2 ** 33 + age,
      }));
      const { drive, ask } = await attach({ sectors: 2 ** 34, extendedLogPages: 3, history });
      const ours = ourTests(await drive.selfTestLog());
      expect(ours).toHaveLength(57);
      expect(ours).toEqual(theirTests((await ask('-l', 'xselftest,100')).ata_smart_self_test_log.extended));
    });

    it('agrees on every other log', async () => {
      const { sim, drive, ask } = await attach({
        sectors: 2 ** 33,
        crcErrors: 87,
        badSectors: [1, 2, 3, 4, 5, 6, 7, 8, 9, 2 ** 21].map((n) => n * 4001),
      });
      await drive.startSelfTest('offline');
      sim.clock.advance(3 * HOUR);
      await drive.ata.setErrorRecovery({ readDeciseconds: 70, writeDeciseconds: 300 });
      const { logs } = await drive.report({ full: true });
      const theirs = await ask('-x', '-l', 'error', '-l', 'xerror,100', '-l', 'defects,100');

      const theirErrors = ({ table }) =>
        table.map((row) => [
          row.lifetime_hours,
          row.completion_registers.error,
          row.previous_commands[0].registers.command,
        ]);
      const ourErrors = ({ entries }) =>
        entries.map((entry) => [entry.loggedHours, entry.error, entry.commands[0].opcode]);
      const { summary, extended } = theirs.ata_smart_error_log;
      expect([logs.errors.count, logs.extendedErrors.count, summary.count, extended.count]).toEqual([10, 10, 10, 10]);
      expect(ourErrors(logs.errors)).toEqual(theirErrors(summary));
      expect(ourErrors(logs.extendedErrors)).toEqual(theirErrors(extended));
      expect(logs.errors.entries.map(({ lba }) => lba % 2 ** 24)).toEqual(
        summary.table.map((row) => row.completion_registers.lba),
      );
      expect(logs.extendedErrors.entries.map(({ lba }) => lba)).toEqual(
        extended.table.map((row) => row.completion_registers.lba),
      );

      expect(Object.values(logs.statistics)).toEqual(
        theirs.ata_device_statistics.pages.flatMap(({ table }) => table.map(({ value }) => value)),
      );
      expect(logs.pendingDefects.entries).toEqual(
        theirs.ata_pending_defects_log.table.map((row) => ({ lba: row.lba, powerOnHours: row.power_on_hours })),
      );
      expect(logs.phyCounters.map(({ id, value }) => [id, value])).toEqual(
        theirs.sata_phy_event_counters.table.map(({ id, value }) => [id, value]),
      );
      const { temperature } = theirs.ata_sct_status;
      expect(logs.sctStatus).toMatchObject({
        temperatureCelsius: temperature.current,
        powerCycleMinCelsius: temperature.power_cycle_min,
        powerCycleMaxCelsius: temperature.power_cycle_max,
        lifetimeMinCelsius: temperature.lifetime_min,
        lifetimeMaxCelsius: temperature.lifetime_max,
      });
      expect(logs.temperatureHistory.samplesCelsius).toEqual(theirs.ata_sct_temperature_history.table);
      expect(logs.errorRecovery).toEqual({
        readDeciseconds: theirs.ata_sct_erc.read.deciseconds,
        writeDeciseconds: theirs.ata_sct_erc.write.deciseconds,
      });
      for (const [route, field] of [
        ['gpl', 'gp_sectors'],
        ['smart', 'smart_sectors'],
      ]) {
        const listed = theirs.ata_log_directory.table.filter((row) => row.address > 0 && row[field]);
        expect(logs.directories[route]).toEqual(Object.fromEntries(listed.map((row) => [row.address, row[field]])));
      }
    });

    it('sees the spans, flags and pending time that we write, and the test that we start', async () => {
      const { sim, path, ask } = await attach({ sectors: 2 ** 34 });
      const spans = ['1,000-2,000', '0x100-0x200', '500+100', '0-0', '8589934592-max'].flatMap((span) => [
        '--span',
        span,
      ]);
      const started = await cli(
        ['test', path, 'selective', '--type', 'sat', ...spans, '--scan-rest', '--pending-minutes', '45', '--no-wait'],
        { env: bed.env },
      );
      expect(started.status).toBe(0);
      sim.clock.advance(10 * MINUTE);
      const theirs = await ask('-c', '-l', 'selective');
      const log = theirs.ata_smart_selective_self_test_log;
      expect(log.table.map((row) => [row.lba_min, row.lba_max])).toEqual([
        [1000, 2000],
        [256, 512],
        [500, 599],
        [0, 1],
        [2 ** 33, 2 ** 34 - 1],
      ]);
      expect([log.flags.remainder_scan_enabled, log.power_up_scan_resume_minutes]).toEqual([true, 45]);
      expect(log.table[4].current_lba_min).toBeGreaterThan(2 ** 33);
      expect(theirs.ata_smart_data.self_test.status.value >> 4).toBe(15);
    });

    it('starts a selective test that we see and follow to its bad sector', async () => {
      const { sim, drive, ask } = await attach({ badSectors: [400_000_000] });
      await ask('-t', 'select,100-200', '-t', 'select,300000000-max', '-t', 'pending,7');
      expect(await drive.ata.selectiveLog()).toMatchObject({
        spans: [
          { start: 100, end: 200 },
          { start: 300_000_000, end: 1_953_525_167 },
        ],
        warnings: [],
      });
      const states = [];
      for await (const progress of drive.watchSelfTest({ pollIntervalMs: 1 })) {
        states.push(progress);
        sim.clock.advance(2 * MINUTE);
      }
      expect(states.some(({ currentLba }) => currentLba > 300_000_000)).toBe(true);
      expect(states.at(-1).result).toMatchObject({ type: 'selective', status: 'failed', failingLba: 400_000_000 });
    });

    it.each([
      ['short', 'short'],
      ['long', 'extended'],
      ['conveyance', 'conveyance'],
    ])('starts a %s test that we see, and abort', async (theirName, type) => {
      const { drive, ask } = await attach();
      await ask('-t', theirName);
      await expect(drive.startSelfTest('short')).rejects.toMatchObject({ code: 'BUSY' });
      expect(await drive.abortSelfTest()).toBe(true);
      expect(await drive.selfTestLog()).toMatchObject([{ type, status: 'aborted' }]);
    });

    it('reads the host log that we write, and sets limits that we read', async () => {
      const { path, drive, ask } = await attach();
      await drive.ata.writeLog(0x80, Buffer.alloc(512, 'drivevitals was here '), { page: 3 });
      const { stdout } = await succeed('smartctl', ['-d', 'sat', '-l', 'gplog,0x80,3', path], { env: bed.env });
      expect(stdout).toContain('|drivevitals was |');
      await ask('-l', 'scterc,80,90');
      expect(await drive.ata.errorRecovery()).toEqual({ readDeciseconds: 80, writeDeciseconds: 90 });
    });

    it.each(['-a', '-x'])(
      "makes a dump with %s that gives the drive's report, and is never healthy when cut",
      async (flag) => {
        const codes = [0, 1, 2, 3, 4, 0x81, 0x84, 0x50];
        const history = Array.from({ length: 16 }, (_, i) => ({
          typeCode: codes[i % 8],
          statusCode: i * 16 + (i % 10),
          loggedHours: 900 - i,
          loggedLba: i === 7 ? 123_456 : null,
        }));
        const { path, drive } = await attach({ history });
        const { stdout } = await run('smartctl', ['-d', 'sat', '-r', 'ataioctl,2', flag, path], { env: bed.env });
        const dump = temporaryFile('dump.txt', stdout);
        const read = async () => (await openDrive(dump)).report();
        const { identity, attributes, selfTests, health } = await drive.report();
        expect(await read()).toMatchObject({ identity, attributes, selfTests, health });

        const outcomes = new Set();
        for (const { index } of stdout.matchAll(/\n/g)) {
          fs.writeFileSync(dump, stdout.slice(0, index + 1));
          outcomes.add(
            await read().then(
              ({ health }) => health.status,
              ({ code }) => code,
            ),
          );
        }
        expect(outcomes).toEqual(new Set(['INVALID_DATA', 'unknown', 'failing']));
      },
    );

    it('hdparm agrees on the Device Configuration, and on what a change does', async () => {
      const { path, drive } = await attach({ serial: 'S1' });
      const hdparm = async (...flags) => (await succeed('hdparm', [...flags, path], { env: bed.env })).stdout;
      const [ours, theirs] = [await drive.ata.dco.identify(), await hdparm('--dco-identify')];
      expect(theirs).toContain('DCO Checksum verified');
      expect(theirs).toContain(`Real max sectors: ${ours.sectors}`);
      expect(theirs.match(/(?<=udma)\d/g).map(Number)).toEqual(ours.ultraDmaModes);
      const names = {
        SMART: 'smart',
        self_test: 'selfTest',
        error_log: 'errorLog',
        security: 'security',
        PUIS: 'powerUpInStandby',
        HPA: 'hpa',
        '48_bit': 'lba48',
        selective_test: 'selectiveTest',
        conveyance_test: 'conveyanceTest',
        NCQ: 'ncq',
      };
      const listed = theirs
        .split('ATA command/feature sets:')
        .slice(1)
        .join(' ')
        .split(/\s+/)
        .filter((word) => word && word !== 'S');
      expect(listed.map((name) => names[name])).toEqual(ours.features);

      await drive.ata.dco.set({ confirm: 'S1', sectors: 1_000_000_000, allowCapacityLoss: true });
      expect(await hdparm('-I')).toMatch(/LBA48 +user addressable sectors: +1000000000/);
      await hdparm('--yes-i-know-what-i-am-doing', '--dco-restore');
      expect(await drive.ata.dco.identify()).toMatchObject({ hiddenSectors: 0 });
      await hdparm('--dco-freeze');
      await expect(drive.ata.dco.identify()).rejects.toThrow(/frozen/);
    });
  },
);
