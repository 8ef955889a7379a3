import fs from 'node:fs';
import { resolve } from 'node:path';
import { invalidArgument } from '../common/arguments.js';
import { writableTarget } from '../common/files.js';

/** Fails before the work does, and never lets an output replace one of the command's other files. */
export async function checkOutput(path: string, others: readonly (string | undefined)[] = []): Promise<void> {
  if (path === '') throw invalidArgument("The output file's name is empty.");
  await writableTarget(path);
  const real = (file: string): string =>
    fs.existsSync(file) && !file.startsWith('\\\\') ? fs.realpathSync(file) : resolve(file);
  if (others.some((other) => other !== undefined && real(other) === real(path))) {
    throw invalidArgument(`${path} is named twice, and writing it would lose what it holds. Name another file.`);
  }
}
