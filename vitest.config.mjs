import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  define: { PACKAGE_VERSION: JSON.stringify(JSON.parse(readFileSync('package.json', 'utf8')).version) },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.mjs',
    setupFiles: 'test/support/worker-setup.mjs',
    maxWorkers: Math.min(4, availableParallelism()),
    expect: { requireAssertions: true },
    testTimeout: 120_000 + Number(process.env.FUZZ_SECONDS ?? 0) * 1000,
    hookTimeout: 600_000,
  },
});
