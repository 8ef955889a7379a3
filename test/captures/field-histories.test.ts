import fs from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { decodeExtendedSelfTestLog } from '../../src-ts/ata';
import { extendedLog } from '../support/logs';
import { describeWith, SHARED, shared } from '../support/needs';

describeWith([shared('field-histories.jsonl')], 'the histories of real drives', () => {
  it('read back in their order, at 18 and 19 entries a page, wherever the ring stands', () => {
    const drives = fs
      .readFileSync(join(SHARED, 'field-histories.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(drives).toHaveLength(7791);
    const wrong = [];
    drives.forEach(({ model, entries, logPages, sectors, powerOnHours }, line) => {
      const stored = entries.map((entry) => ({ lba: 2 ** 48 - 1, ...entry }));
      const expected = entries.map(({ type, status, hours, lba }) => {
        const failed = status >> 4 >= 3 && status >> 4 <= 8 && lba !== undefined && lba !== 2 ** 32 - 1;
        return [
          type,
          status,
          hours,
          failed ? lba : null,
          failed && status >> 4 === 7 && lba < (sectors ?? Infinity) ? lba : null,
        ];
      });
      for (const perPage of [18, 19].filter((size) => entries.length <= size * logPages)) {
        const slots = perPage * logPages;
        for (const index of [entries.length, 1, 18, slots, (line % slots) + 1]) {
          const log = decodeExtendedSelfTestLog(extendedLog(stored, { index, pages: logPages, perPage }), {
            sectors,
            powerOnHours,
          });
          const found = log.entries.map((entry) => [
            entry.typeCode,
            entry.statusCode,
            entry.loggedHours,
            entry.loggedLba,
            entry.failingLba,
          ]);
          const misdated = log.entries.some(
            (entry) =>
              entry.powerOnHours !== null &&
              (entry.powerOnHours > powerOnHours || entry.powerOnHours % 65_536 !== entry.loggedHours),
          );
          if (JSON.stringify(found) !== JSON.stringify(expected) || misdated)
            wrong.push({ line, model, perPage, index });
        }
      }
    });
    expect(wrong.slice(0, 5)).toEqual([]);
  });
});
