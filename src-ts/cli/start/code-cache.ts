// Compiling the command takes longer than reading a drive, so the build and the install keep V8's compiled form of it.
// The cache lies beside the code, where whoever could change it could change the code. No command ever writes it.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

type Wrapper = (exports: object, require: NodeJS.Require, folder: string) => void;

/** `folder` is dist/cli. Only the very Node that made a cache reads it. */
export function cachePath(folder: string): string {
  return join(folder, `core-${process.version}-${process.platform}-${process.arch}.cache`);
}

/** Like require(), but as a script that can take and give compiled code. Such a script cannot import() a package. */
export function loadCore(folder: string, cachedData?: Buffer): Script {
  const filename = join(folder, 'core.js');
  const load = createRequire(filename);
  const script = new Script(`(function (exports, require, __dirname) {${readFileSync(filename, 'utf8')}\n})`, {
    filename,
    cachedData,
  });
  const exports = {};
  (script.runInThisContext() as Wrapper)(exports, load, folder);
  load.cache[filename] = { id: filename, filename, exports, loaded: true } as NodeJS.Module;
  return script;
}

export function runCommand(folder: string): void {
  createRequire(join(folder, 'core.js'))('./main.js');
}
