// Brings a checkout up to date: dependencies, the addon and the JavaScript. Each step is skipped if it is current.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { isStale, root } from './stale.mjs';

const run = (command) => execSync(command, { cwd: root, stdio: ['ignore', process.stderr, process.stderr] });

if (isStale('node_modules/.package-lock.json', ['package-lock.json'])) run('npm ci --ignore-scripts --include=dev');
if (isStale('build/Release/drivevitals.node', ['src-native', 'binding.gyp'])) {
  const configured =
    existsSync(`${root}/build/config.gypi`) && !isStale('build/config.gypi', ['src-native/sources.txt']);
  run(`npm exec -- node-gyp ${configured ? 'build' : 'rebuild'} --jobs max --loglevel error`);
}
if (isStale('dist/types/index.d.ts', ['src-ts', 'package.json', 'rolldown.config.mjs', 'scripts/bundle.mjs']))
  run('npm run -s build:ts');
