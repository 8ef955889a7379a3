// One inventory in a new process. Prints what it cost.
const fs = require('node:fs');
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { inventory } = require('../../dist/index.js');

// Opened once, because an open in the middle of the inventory would itself stall the loop.
const [statusFile, buffer] = [fs.openSync('/proc/self/status'), Buffer.alloc(4096)];
const status = (field) =>
  Number(
    buffer
      .toString('latin1', 0, fs.readSync(statusFile, buffer, 0, 4096, 0))
      .match(new RegExp(`${field}:\\s*(\\d+)`))[1],
  );
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function main(paths) {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  await fs.promises.stat('/');
  const [kibibytes, threads] = [status('VmRSS'), status('Threads')];
  let peakThreads = 0;
  const counter = setInterval(() => (peakThreads = Math.max(peakThreads, status('Threads'))), 100);
  delay.enable();
  await pause(5);
  const start = performance.now();
  const entries = await inventory({ paths, type: 'sat' });
  const ms = performance.now() - start;
  await pause(5);
  delay.disable();
  clearInterval(counter);
  if (entries.length !== paths.length || entries.some((entry) => entry.health?.status !== 'ok'))
    throw new Error('A drive was not read.');
  const megabytes = (status('VmHWM') - kibibytes) / 1000;
  if (paths.length > 256) await pause(1500);
  console.log(
    JSON.stringify({
      ms,
      megabytes,
      stallMs: delay.max / 1e6,
      peakThreads: peakThreads - threads,
      idleThreads: status('Threads') - threads,
    }),
  );
}

main(process.argv.slice(2));
