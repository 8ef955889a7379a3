import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cmakeBuild } from '../native/cmake';
import { describeWith, linuxX64, program } from '../support/needs';
import { run } from '../support/run';

describeWith([linuxX64, program('cmake'), program('clang++', 'clang libclang-rt-14-dev')], 'libFuzzer', () => {
  it.each(['fuzz_checksum', 'fuzz_ring'])('%s finds nothing', async (target) => {
    const settings = {
      CMAKE_CXX_COMPILER: 'clang++',
      DRIVEVITALS_FUZZ: 'ON',
      DRIVEVITALS_SANITIZE: 'address,undefined',
    };
    const cwd = await cmakeBuild('fuzz', settings, [target]);
    const length = process.env.FUZZ_SECONDS
      ? [`-max_total_time=${process.env.FUZZ_SECONDS}`]
      : ['-seed=1', '-runs=50000'];
    const result = await run('setarch', ['-R', join(cwd, target), '-max_len=4200', '-len_control=0', ...length], {
      cwd,
    });
    expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(/Done \d+ runs/) });
  });
});
