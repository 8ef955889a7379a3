import { join } from 'node:path';
import { expect, it } from 'vitest';
import { simulateDrive } from '../../src-ts/sim';
import { SHIM } from '../support/bed.mjs';
import { describeWith, linuxX64, program } from '../support/needs';
import { run, succeed, useBed } from '../support/run';
import { cmakeBuild } from './cmake';

describeWith([linuxX64, program('cmake'), program('g++')], 'the addon under sanitizers', () => {
  const bed = useBed();

  it.each([
    ['address,undefined', 'asan'],
    ['thread', 'tsan'],
  ])('is clean with %s', { timeout: 600_000 }, async (sanitizers, runtime) => {
    const binary = join(
      await cmakeBuild(runtime, { CMAKE_CXX_COMPILER: 'g++', DRIVEVITALS_SANITIZE: sanitizers }, ['drivevitals']),
      'drivevitals.node',
    );
    const library = (await succeed('g++', [`-print-file-name=lib${runtime}.so`])).stdout.trim();
    // Node is not instrumented: it leaves memory to the exit, and locks in ways that TSan cannot see.
    const settings = [
      `LD_PRELOAD=${library} ${SHIM}`,
      `DRIVEVITALS_ADDON=${binary}`,
      'ASAN_OPTIONS=detect_leaks=0',
      'TSAN_OPTIONS=ignore_noninstrumented_modules=1',
    ];
    // These runtimes cannot cope with the address randomisation of newer kernels.
    const node = (file, argument) =>
      run('setarch', [
        '-R',
        'env',
        ...settings,
        process.execPath,
        '--expose-gc',
        join(import.meta.dirname, file),
        argument,
      ]);
    const late = (_, pass) => new Promise((resolve) => setTimeout(resolve, 300)).then(pass);
    const drives = {
      sound: Array.from({ length: 12 }, () => bed.add(simulateDrive())),
      slow: Array.from({ length: 4 }, () => bed.add(simulateDrive(), { intercept: late })),
      nvme: bed.add(simulateDrive('nvme')),
    };
    expect(await node('kernels.mjs', binary)).toMatchObject({ status: 0, stderr: '' });
    expect(await node('stress.mjs', JSON.stringify(drives))).toMatchObject({ status: 0, stdout: 'done\n', stderr: '' });
  });
});
