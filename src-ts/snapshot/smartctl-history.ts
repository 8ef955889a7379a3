// "smartctl -x" reads log 07h without dumping its bytes. Its printed table is all that there is of the history.
import { readLog } from '../ata/commands.js';
import { encodeLogDirectory, Log } from '../ata/structures/log-directory.js';
import { encodeExtendedSelfTestLog, type StoredSelfTest } from '../ata/structures/self-test-log.js';
import { CAPTIVE_BIT } from '../ata/structures/self-test-status.js';
import { PAGE_BYTES } from '../common/bytes.js';
import { DriveError } from '../common/errors.js';
import type { Exchange } from './exchanges.js';

const HEADING = 'SMART Extended Self-test Log Version';
const MAX_TABLE_LENGTH = 100_000;
const ENTRIES_PER_PAGE = 19;
const ROW = /^# ?\d+ +(\S.{17}) +(\S.{27,29}?) +(\d{1,2})0% +(\d{1,5}) +(-|\d{1,15})$/;
/** By test code, and by the status byte's high nibble. */
const TEST_WORDS = ['Offline', 'Short', 'Extended', 'Conveyance', 'Selective'];
const STATUS_WORDS = [
  'without error',
  'Aborted',
  'Interrupted',
  'Fatal',
  'unknown failure',
  'electrical',
  'servo',
  'read',
  'handling',
];

function codeIn(text: string, words: readonly string[], otherwise: number): number {
  const [, digits] = /\(0x([0-9a-f]{1,2})\)/.exec(text) ?? [];
  const index = words.findIndex((word) => text.includes(word));
  return digits ? parseInt(digits, 16) : index < 0 ? otherwise : index;
}

function entryOf(line: string): StoredSelfTest {
  const [, test, status, tenths, hours, lba] = ROW.exec(line) ?? [];
  if (!test || !status)
    throw new DriveError('INVALID_DATA', 'The smartctl dump is truncated or damaged in its table of self-tests.');
  return {
    typeCode: codeIn(test, TEST_WORDS, 0x7f) | (test.includes('captive') ? CAPTIVE_BIT : 0),
    statusCode:
      (codeIn(status, STATUS_WORDS, status.includes('progress') ? 0x0f : 0x0e) << 4) | (Number(tenths) & 0x0f),
    loggedHours: Number(hours),
    loggedLba: lba === '-' ? null : Number(lba),
  };
}

export function printedHistory(text: string): Exchange[] {
  const start = text.indexOf(HEADING);
  if (start < 0) return [];
  const [table = '', after] = text.slice(start, start + MAX_TABLE_LENGTH).split(/\n\s*\n/, 2);
  if (after === undefined)
    throw new DriveError('INVALID_DATA', 'The smartctl dump is truncated in its table of self-tests.');
  const entries = table
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line.startsWith('#'))
    .map(entryOf);
  const pages = Math.floor(entries.length / ENTRIES_PER_PAGE) + 1;
  const reply = (address: number, data: Uint8Array): Exchange => ({
    command: readLog({ route: 'gpl', address, page: 0, pages: data.length / PAGE_BYTES }),
    reply: { ok: true, data },
  });
  return [
    reply(Log.directory, encodeLogDirectory({ [Log.extendedSelfTests]: pages })),
    reply(Log.extendedSelfTests, encodeExtendedSelfTestLog(entries, { pages })),
  ];
}
