// Prints the table of docs/performance.md. It needs Linux and smartctl.
import { spawnSync } from 'node:child_process';
import os from 'node:os';
import { buildShim, SHIM } from '../support/bed.mjs';

if (process.env.LD_PRELOAD !== SHIM) {
  buildShim();
  const env = { ...process.env, LD_PRELOAD: SHIM, PATH: `${process.env.PATH}:/usr/sbin` };
  // Extra certificates slow every start of Node, which would flatter the ratio to `node -e 0`.
  delete env.NODE_EXTRA_CA_CERTS;
  if (spawnSync('smartctl', ['--version'], { env }).error) {
    console.error('The benchmark needs smartctl (Debian: smartmontools).');
    process.exit(1);
  }
  process.exit(spawnSync(process.execPath, process.argv.slice(1), { env, stdio: 'inherit' }).status ?? 1);
}

console.log(`${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.versions.node}\n`);
console.log('| What | Ours | Peer | Ratio | Target | Holds |\n|---|--:|--:|--:|---|---|');
// Devices first: the kernels' large buffer would make spawning smartctl dearer.
await (await import('./devices.mjs')).benchmarkDevices();
await (await import('./kernels.mjs')).benchmarkKernels();
