import * as v from 'valibot';
import { decodeText, parseJsonObject, validate } from '../common/documents.js';
import { DriveError } from '../common/errors.js';
import { readLimitedFile } from '../common/files.js';
import type { Baseline } from '../health/counts.js';

const WHAT = 'the output of "report --json" or "report --ndjson"';
const count = v.nullable(v.pipe(v.number(), v.minValue(0)));
const reportSchema = v.object({ id: v.nullable(v.string()), powerOnHours: count, counts: v.record(v.string(), count) });

function documentsIn(text: string): Record<string, unknown>[] {
  const lines = text.split('\n').filter((line) => line.startsWith('{"'));
  return (lines.length > 1 ? lines : [text]).map((part) => parseJsonObject(part, WHAT));
}

export function parseBaselines(bytes: Uint8Array): Baseline[] {
  const entries = documentsIn(decodeText(bytes)).flatMap((document): unknown[] => {
    if (Array.isArray(document.drives)) return document.drives;
    if ('path' in document) return [document];
    throw new DriveError('INVALID_DATA', `The file is not ${WHAT}.`);
  });
  return entries
    .filter((entry) => !(entry as { error?: unknown } | null)?.error)
    .map((entry) => validate(reportSchema, entry, 'The baseline'));
}

export async function readBaselines(path: string): Promise<Baseline[]> {
  try {
    return parseBaselines(await readLimitedFile(path));
  } catch (error) {
    if (error instanceof DriveError) error.path ??= path;
    throw error;
  }
}
