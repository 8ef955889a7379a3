// dist/cli/warm-up.js: reports on a simulated drive, and saves what V8 compiled for that.
import { renameSync, writeFileSync } from 'node:fs';
import { cachePath, loadCore, runCommand } from './code-cache.js';

const script = loadCore(__dirname);
const path = cachePath(__dirname);
process.argv.splice(2, Infinity, 'report', 'sim:failing');
process.on('exit', () => {
  // Atomically, because V8 does not check a cache for damage.
  writeFileSync(`${path}.${process.pid}.tmp`, script.createCachedData(), { flush: true });
  renameSync(`${path}.${process.pid}.tmp`, path);
});
runCommand(__dirname);
