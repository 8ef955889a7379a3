// Runs under Wine. It carries out the jobs of a plan, and writes down what each gave.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { CONTRACT } from '../contract/contract.mjs';

const require = createRequire(import.meta.url);
const [planFile, resultFile, redirect] = process.argv.slice(2);
const drivevitals = require('../../dist/index.js');

// The first call loads the shipped binary, from wherever the library finds it.
require('../../dist/ata.js').verifyChecksum(new Uint8Array(512));
require(redirect);

/** Wine has neither PowerShell nor UAC, so this starts what the two encoded commands would. */
async function elevate() {
  const decode = (text) => Buffer.from(text, 'base64').toString('utf16le');
  const { spawn } = childProcess;
  childProcess.spawn = (_, words, options) => {
    const elevated = decode(decode(words.at(-1)).match(/'([^']+)'$/)[1]);
    const [program, ...parameters] = [...elevated.split('&')[1].matchAll(/'([^']*)'/g)].map(([, word]) => word);
    const child = spawn(program, [...parameters, '--simulate', 'failing'], { ...options, stdio: [0, 1, 2] });
    const silent = () => ({ on() {}, ref() {}, unref() {}, destroy() {} });
    return Object.assign(child, { stdin: silent(), stdout: silent(), stderr: silent() });
  };
  const connection = await drivevitals.connect({ elevate: true });
  return connection.inventory().finally(() => connection.close());
}

const withDrive = (work) => async (path, name) => {
  const drive = await drivevitals.openDrive(path);
  return work(drive, name).finally(() => drive.close());
};

const JOBS = {
  host: async () => [process.platform, basename(process.execPath)],
  list: () => drivevitals.listDrives(),
  contract: withDrive((drive, name) => CONTRACT[name][1](drive)),
  report: withDrive((drive) => drive.report()),
  scan: withDrive((drive) =>
    drive.scan({ range: { start: 0, end: 2e6 }, pollIntervalMs: 5, resume: `${resultFile}.state` }),
  ),
  elevate,
};

const results = {};
for (const [key, [job, ...parameters]] of Object.entries(JSON.parse(fs.readFileSync(planFile, 'utf8')))) {
  results[key] = await JOBS[job](...parameters).then(
    (value) => ({ value: value ?? 'done' }),
    ({ code, message, osError }) => ({ code, message, osError }),
  );
}
fs.writeFileSync(resultFile, JSON.stringify(results));
