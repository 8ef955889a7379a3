import fc from 'fast-check';
import { DriveError } from '../../src-ts';

const interesting = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff));

/** A function that damages a copy of some bytes: mostly in a few places, so that a decoder gets past its header. */
export const damage = fc
  .record({
    edits: fc.array(fc.tuple(fc.oneof(fc.nat(24), fc.nat(2 ** 20)), interesting, fc.constantFrom(1, 1, 2, 8, 600)), {
      maxLength: 12,
    }),
    keep: fc.option(fc.nat(2 ** 20), { freq: 2 }),
    cuts: fc.nat(7),
  })
  .map(({ edits, keep, cuts }) => (original) => {
    const bytes = Uint8Array.from(original);
    for (const [place, value, run] of edits)
      bytes.fill(value, place % (bytes.length || 1), (place % (bytes.length || 1)) + run);
    return cuts === 0 && keep !== null ? bytes.subarray(0, keep % (bytes.length + 1)) : bytes;
  });

/** A function that replaces a few values anywhere in a copy of some JSON. */
export const jsonDamage = fc
  .array(
    fc.tuple(
      fc.array(fc.nat(999), { minLength: 1, maxLength: 5 }),
      fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.integer(), fc.nat(20), fc.constant(undefined)),
    ),
    { maxLength: 3 },
  )
  .map((edits) => (original) => {
    const copy = structuredClone(original);
    for (const [path, value] of edits) {
      let [holder, key] = [{ copy }, 'copy'];
      for (const step of path) {
        const keys = typeof holder[key] === 'object' && holder[key] ? Object.keys(holder[key]) : [];
        if (keys.length > 0) [holder, key] = [holder[key], keys[step % keys.length]];
      }
      holder[key] = structuredClone(value);
    }
    return JSON.parse(JSON.stringify(copy));
  });

/** "result" or "refused". Any other error is thrown on. */
export async function outcomeOf(work) {
  try {
    await work();
    return 'result';
  } catch (error) {
    if (error instanceof DriveError) return 'refused';
    throw error;
  }
}
