import { join } from 'node:path';
import { root } from './stale.mjs';

/** The binaries that a release packs: each one's compiler, and the Debian package that has it. */
export const TARGETS = {
  'linux-x64': {
    prefix: 'x86_64-linux-gnu-',
    compiler: 'g++',
    debian: process.arch === 'x64' ? 'g++' : 'g++-x86-64-linux-gnu',
  },
  'linux-arm64': {
    prefix: 'aarch64-linux-gnu-',
    compiler: 'g++',
    debian: process.arch === 'arm64' ? 'g++' : 'g++-aarch64-linux-gnu',
  },
  'win32-x64': { prefix: 'x86_64-w64-mingw32-', compiler: 'g++-posix', debian: 'g++-mingw-w64-x86-64-posix cmake' },
};

export const binaryOf = (target, folder = root) => join(folder, 'prebuilds', target, 'drivevitals.node');
