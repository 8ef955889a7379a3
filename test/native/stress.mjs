// Works the addon's threads hard, for the sanitizers to watch: many drives, timeouts, closes and ended workers.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { setTimeout as pause } from 'node:timers/promises';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';

const { inventory, openDrive } = createRequire(import.meta.url)('../../dist/index.js');
const type = 'sat';

if (isMainThread) {
  const { sound, slow, nvme } = JSON.parse(process.argv[2]);
  for (let round = 0; round < 3; round++) {
    const late = inventory({ paths: slow, type, timeoutMs: 20 });
    assert.ok((await inventory({ paths: sound, type, full: true })).every(({ health }) => health.status === 'ok'));
    assert.ok((await late).every(({ error }) => error.code === 'TIMEOUT'));

    const closed = await openDrive(sound[0], { type });
    await Promise.allSettled([closed.report(), pause(round).then(() => closed.close())]);
    await (await openDrive(nvme, { type: 'nvme' })).report();
    globalThis.gc();

    const worker = new Worker(new URL(import.meta.url), { workerData: [...sound, ...slow] });
    await once(worker, 'message');
    await pause(10 * round);
    await worker.terminate();
  }
  // Long enough for the late answers to come, and for the idle threads to end.
  await pause(1500);
  console.log('done');
} else {
  await inventory({ paths: workerData.slice(0, 2), type });
  parentPort.postMessage('running');
  for (;;) await inventory({ paths: workerData, type });
}
