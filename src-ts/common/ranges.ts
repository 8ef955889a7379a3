/** Logical block addresses, both ends included. */
export interface LbaRange {
  start: number;
  end: number;
}

export function lengthOf(range: LbaRange): number {
  return range.end - range.start + 1;
}

export function totalLength(ranges: readonly LbaRange[]): number {
  return ranges.reduce((total, range) => total + lengthOf(range), 0);
}

export function contains(range: LbaRange, lba: number): boolean {
  return lba >= range.start && lba <= range.end;
}

export function sameRanges(a: readonly LbaRange[], b: readonly LbaRange[]): boolean {
  return a.length === b.length && a.every((range, i) => range.start === b[i]!.start && range.end === b[i]!.end);
}

/** Sorted copies, with those that touch or overlap joined and the empty ones dropped. */
export function mergeRanges(ranges: readonly LbaRange[]): LbaRange[] {
  const merged: LbaRange[] = [];
  for (const { start, end } of ranges.filter((range) => range.end >= range.start).sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start <= last.end + 1) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  return merged;
}

/** The parts of `whole` that none of `taken` covers. */
export function gapsIn(whole: LbaRange, taken: readonly LbaRange[]): LbaRange[] {
  const gaps: LbaRange[] = [];
  let next = whole.start;
  for (const range of mergeRanges(taken)) {
    if (range.start > whole.end) break;
    if (range.start > next) gaps.push({ start: next, end: range.start - 1 });
    next = Math.max(next, range.end + 1);
  }
  if (next <= whole.end) gaps.push({ start: next, end: whole.end });
  return gaps;
}
