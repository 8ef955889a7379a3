import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { root } from '../../scripts/stale.mjs';
import { startBed } from './bed.mjs';
import { findProgram } from './needs';

export { root };
export const CLI = join(root, 'dist/cli.js');

/** Never synchronous: the bed answers from this process. */
export function start(program, parameters, options = {}) {
  const child = spawn(findProgram(program) ?? program, parameters, options);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name]?.setEncoding('utf8').on('data', (text) => (output[name] += text));
  const done = new Promise((resolve, reject) => {
    child
      .on('error', reject)
      .on('close', (status, signal) => resolve({ ...output, status, signal, json: () => JSON.parse(output.stdout) }));
  });
  return { child, output, done };
}

export function run(program, parameters, { input = '', ...options } = {}) {
  const { child, done } = start(program, parameters, options);
  child.stdin?.on('error', () => {}).end(input);
  return done;
}

export async function succeed(program, parameters, options = {}) {
  const result = await run(program, parameters, options);
  if (result.status === 0) return result;
  throw new Error(
    `${program} ${parameters.join(' ')} ended with ${result.status ?? result.signal}:\n${result.stdout.slice(-3000)}\n${result.stderr.slice(-3000)}`,
  );
}

export const cli = (parameters, options = {}) => run(process.execPath, [CLI, ...parameters], options);

/** Runs CommonJS in a process of its own, with `dv` and `sim` at hand and await allowed. */
export function script(source, { flags = [], ...options } = {}) {
  const [library, simulator] = ['index', 'sim'].map((name) => JSON.stringify(join(root, `dist/${name}.js`)));
  return run(
    process.execPath,
    [...flags, '-e', `const dv = require(${library}), sim = require(${simulator}); (async () => { ${source} })()`],
    options,
  );
}

export const makeFolder = () => fs.mkdtempSync(join(os.tmpdir(), 'drivevitals-'));

/** Removed when the test ends. */
export function temporaryFolder() {
  const folder = makeFolder();
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function temporaryFile(name, content) {
  const path = join(temporaryFolder(), name);
  if (content !== undefined) fs.writeFileSync(path, content);
  return path;
}

/** A bed for the enclosing suite. */
export function useBed() {
  const bed = {};
  beforeAll(async () => void Object.assign(bed, await startBed()));
  afterAll(() => bed.close());
  return bed;
}

export async function until(condition, limitMs = 60_000) {
  for (
    const end = Date.now() + limitMs;
    !(await condition());
    await new Promise((resolve) => setTimeout(resolve, 10))
  ) {
    if (Date.now() > end) throw new Error(`Gave up waiting for ${condition}`);
  }
}
