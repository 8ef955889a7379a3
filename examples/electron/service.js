// The main process's side. It has no privilege: the helper sends the commands.
const { createHash } = require('node:crypto');
const { rm } = require('node:fs/promises');
const { join } = require('node:path');
const { connect } = require('drivevitals');

const POLL_MS = 500;
const SIMULATED = 'healthy,failing,warning,nvme,standby';

exports.createService = ({ simulate, stateFolder }) => {
  const helperScript = join(require.resolve('drivevitals'), '..', 'helper.js');
  const options = simulate ? { command: [process.execPath, helperScript, '--simulate', SIMULATED] } : { elevate: true };
  const running = new Map();
  let connecting;

  /** The password prompt comes with the first call, and again if the helper is lost. */
  async function withHelper(work) {
    try {
      return await work(await (connecting ??= connect(options)));
    } catch (error) {
      if (error.code === 'HELPER_FAILED' || error.code === 'PERMISSION_DENIED') connecting = undefined;
      throw error;
    }
  }

  const withDrive = (path, work) =>
    withHelper(async (helper) => {
      const drive = await helper.openDrive(path);
      return work(drive).finally(() => drive.close());
    });

  function follow(path, work) {
    const controller = new AbortController();
    running.set(path, controller);
    return withDrive(path, (drive) => work(drive, { signal: controller.signal, pollIntervalMs: POLL_MS }));
  }

  async function scan(drive, waiting, onProgress) {
    // A hash, because the id is the drive's own text.
    const name = createHash('sha256')
      .update(String((await drive.report({ wake: true })).id))
      .digest('hex');
    const resume = join(stateFolder, `scan-${name}.json`);
    const result = await drive.scan({ ...waiting, resume, onProgress });
    if (!result.stopped) await rm(resume);
    return result;
  }

  return {
    calls: {
      inventory: () => withHelper((helper) => helper.inventory()),
      wake: ({ path }) => withDrive(path, (drive) => drive.report({ wake: true })),
      test: ({ path, type, report }) =>
        follow(path, (drive, waiting) => drive.runSelfTest(type, { ...waiting, onProgress: report })),
      scan: ({ path, report }) => follow(path, (drive, waiting) => scan(drive, waiting, report)),
      stop({ path }) {
        // The signal ends only the waiting.
        running.get(path)?.abort();
        return withDrive(path, (drive) => drive.abortSelfTest());
      },
    },
    close: async () => (await connecting)?.close(),
  };
};
