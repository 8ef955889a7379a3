// Self-test logs laid out by hand from the manuals' offsets, with none of the library's code.
import { seal } from './drives';

function put(bytes, at, { type = 1, status = 0, hours = 0, lba = 0 }, lbaBytes) {
  bytes.set([type, status, hours & 0xff, hours >> 8], at);
  bytes.writeUIntLE(lba % 256 ** lbaBytes, at + 5, lbaBytes);
}

const slotOf = (index, age, slots) => (((index - 1 - age) % slots) + slots) % slots;

/** Log 06h. Entries go newest first. */
export function shortLog(entries, index = entries.length) {
  const bytes = Buffer.alloc(512);
  bytes[0] = 1;
  bytes[508] = index;
  entries.slice(0, 21).forEach((entry, age) => put(bytes, 2 + 24 * slotOf(index, age, 21), entry, 4));
  return seal(bytes);
}

/** Log 07h. */
export function extendedLog(entries, { index = entries.length, pages = 1, perPage = 19 } = {}) {
  const bytes = Buffer.alloc(512 * pages);
  bytes[0] = 1;
  bytes.writeUInt16LE(index, 2);
  entries.slice(0, pages * perPage).forEach((entry, age) => {
    const slot = slotOf(index, age, pages * perPage);
    put(bytes, Math.floor(slot / perPage) * 512 + 4 + 26 * (slot % perPage), entry, 6);
  });
  return seal(bytes);
}

/** Tests 1 to `count`, each stamped with its number. */
export const numbered = (count) => Array.from({ length: count }, (_, age) => ({ hours: count - age }));
