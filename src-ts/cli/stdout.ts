// Standard output. Making process.stdout loads thirty of Node's modules, so a pipe or a file is written without it.
import fs from 'node:fs';

const STDOUT = 1;
let isDevice: boolean | undefined;
let streaming = false;

const mayBeTerminal = (): boolean => (isDevice ??= fs.fstatSync(STDOUT).isCharacterDevice());

export function isTerminal(name: 'stdout' | 'stderr'): boolean {
  return (name === 'stderr' || mayBeTerminal()) && process[name].isTTY === true && process.env.TERM !== 'dumb';
}

export function writeStdout(text: string, onError: (error: NodeJS.ErrnoException) => void): void {
  let rest = Buffer.from(text);
  try {
    while (!streaming && !mayBeTerminal() && rest.length > 0) rest = rest.subarray(fs.writeSync(STDOUT, rest));
  } catch {
    // The stream can wait for a full pipe, and reports any other error.
  }
  if (rest.length === 0) return;
  if (!streaming) process.stdout.on('error', onError);
  streaming = true;
  process.stdout.write(rest);
}
