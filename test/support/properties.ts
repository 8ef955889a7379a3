/** Without it, the end of a long run would hide a case that hangs. */
const HANG_MS = 30_000;

/** The same short run every time, unless FUZZ_SECONDS asks for a long one with a new seed. */
export function propertyRuns(numRuns) {
  const seconds = Number(process.env.FUZZ_SECONDS);
  return seconds
    ? { numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit: seconds * 1000, timeout: HANG_MS }
    : { seed: 20_261_221, numRuns };
}
