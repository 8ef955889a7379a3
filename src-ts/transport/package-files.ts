// Finds the package's own files, also after a bundler or an asar archive has moved the JavaScript away from them.
import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';

function isOurPackage(folder: string): boolean {
  try {
    return (
      (JSON.parse(fs.readFileSync(join(folder, 'package.json'), 'utf8')) as { name?: string }).name === 'drivevitals'
    );
  } catch {
    return false;
  }
}

/** Where the running code lies. Never the working directory: we run as root, and anyone may own that. */
export function codeFolders(): string[] {
  const { resourcesPath } = process as { resourcesPath?: string };
  const folders: string[] = [];
  if (typeof __dirname === 'string' && resolve(__dirname) === __dirname) folders.push(__dirname);
  else if (process.argv[1] && resolve(process.argv[1]) === process.argv[1]) folders.push(dirname(process.argv[1]));
  if (resourcesPath) folders.push(join(resourcesPath, 'app.asar'), join(resourcesPath, 'app'));
  return folders;
}

/** The folders that may be this package, most likely first. */
export function packageFolders(): string[] {
  const starts = codeFolders();
  const own = starts
    .slice(0, 1)
    .flatMap((start) => [resolve(start, '../..'), resolve(start, '..')])
    .find(isOurPackage);
  if (own) return [own];
  const folders = new Set<string>();
  for (const start of starts) {
    for (let folder = start, last = ''; folder !== last; last = folder, folder = dirname(folder)) {
      folders.add(join(folder, 'node_modules', 'drivevitals'));
    }
  }
  return [...folders];
}
