// The addon's kernels against plain JavaScript, on seeded random input. Any Node can run it: the arm64 one does.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import fc from 'fast-check';

const addon = createRequire(import.meta.url)(process.argv[2]);
const runs = { seed: 512, numRuns: 150 };
const sumOf = (bytes) => bytes.reduce((sum, byte) => sum + byte, 0) % 256;

/** At any alignment. */
const sectors = fc
  .tuple(fc.integer({ min: 1, max: 5 }), fc.nat(63), fc.integer(), fc.constantFrom(0, 0xff, null, null))
  .map(([count, offset, seed, fill]) => {
    let state = seed;
    return Uint8Array.from(
      { length: offset + count * 512 },
      () => fill ?? (state = Math.imul(state, 1_664_525) + 1_013_904_223) >>> 24,
    ).subarray(offset);
  });

fc.assert(
  fc.property(sectors, fc.nat(511), fc.integer({ min: 1, max: 255 }), (bytes, place, change) => {
    const expected = Uint8Array.from({ length: bytes.length / 512 }, (_, i) =>
      sumOf(bytes.subarray(i * 512, (i + 1) * 512)),
    );
    for (const kernel of addon.checksumKernels.keys()) {
      const sums = new Uint8Array(expected.length);
      addon.sumSectors(bytes, sums, kernel);
      assert.deepEqual(sums, expected);
    }
    const sector = bytes.subarray(0, 512);
    sector[511] = addon.computeChecksum(sector);
    assert.deepEqual([sumOf(sector), addon.verifyChecksum(sector)], [0, true]);
    sector[place] += change;
    assert.equal(addon.verifyChecksum(sector), false);
  }),
  runs,
);

const layouts = fc.constantFrom([2, 24, 21], [4, 26, 19], [4, 26, 18], [2, 90, 5], [4, 124, 4], [34, 1, 478]);
fc.assert(
  fc.property(
    sectors,
    layouts,
    fc.nat(120),
    fc.boolean(),
    fc.array(fc.nat(120)),
    (log, [first, size, perPage], newest, skipEmpty, emptied) => {
      const slots = Array.from(
        { length: (log.length / 512) * perPage },
        (_, i) => Math.floor(i / perPage) * 512 + first + (i % perPage) * size,
      );
      for (const at of emptied.map((slot) => slots[slot % slots.length])) log.fill(0, at, at + size);
      const split = newest === 0 || newest > slots.length ? slots.length : newest;
      const expected = [...slots.slice(split), ...slots.slice(0, split)]
        .reverse()
        .filter((at) => !skipEmpty || log.subarray(at, at + size).some(Boolean));
      const cells = new Uint32Array(7 + slots.length);
      cells.set([first, size, perPage, Number(skipEmpty), newest]);
      addon.walkRing(log, cells);
      assert.deepEqual([...cells.subarray(7, 7 + cells[5])], expected);
    },
  ),
  runs,
);

for (const misuse of [
  () => addon.verifyChecksum(new Uint8Array(511)),
  () => addon.computeChecksum('text'),
  () => addon.sumSectors(new Uint8Array(1024), new Uint8Array(1), 0),
  () => addon.sumSectors(new Uint8Array(512), new Uint8Array(1), 9),
  () => addon.walkRing(new Uint8Array(512), Uint32Array.of(2, 24, 21, 1, 1, 0, 0)),
  () => addon.close({}, 1),
]) {
  assert.throws(misuse);
}

console.log(JSON.stringify({ arch: process.arch, kernels: addon.checksumKernels }));
