import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = resolve(fileURLToPath(import.meta.url), '../..');

function lastChange(path) {
  const stats = statSync(path);
  if (!stats.isDirectory()) return stats.mtimeMs;
  return Math.max(stats.mtimeMs, ...readdirSync(path).map((name) => lastChange(join(path, name))));
}

/** Whether `output` is missing or older than anything in `inputs`. Paths count from the project's root. */
export function isStale(output, inputs) {
  const file = resolve(root, output);
  return !existsSync(file) || inputs.some((input) => lastChange(resolve(root, input)) > statSync(file).mtimeMs);
}
