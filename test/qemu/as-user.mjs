// Runs in the guest without privilege: a self-test through the helper, then every forbidden command.
import { spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';
import { FORBIDDEN } from '../helper/forbidden.mjs';

const { connect } = createRequire(import.meta.url)('../../dist/index.js');
const paths = JSON.parse(process.argv[2]);

const connection = await connect({ elevate: true });
const test = await (await connection.openDrive(paths.ata)).runSelfTest('short');
const verdicts = (await connection.inventory({ paths: Object.values(paths) })).map(({ health }) => health.driveVerdict);
await connection.close();

const helper = spawn('sudo', [process.execPath, '/mnt/dist/helper.js']);
const lines = createInterface({ input: helper.stdout })[Symbol.asyncIterator]();
await lines.next();
async function ask(request) {
  helper.stdin.write(`${JSON.stringify({ id: 1, timeoutMs: 30_000, ...request })}\n`);
  return JSON.parse((await lines.next()).value);
}

const refusals = [];
for (const [protocol, commands] of Object.entries(FORBIDDEN)) {
  const { handle } = (await ask({ op: 'open', path: paths[protocol] })).result;
  for (const command of Object.values(commands))
    refusals.push((await ask({ op: 'execute', handle, command })).error?.code);
}
for (const path of ['/dev/null', '/dev/sg0']) refusals.push((await ask({ op: 'open', path })).error?.code);
helper.stdin.end();
console.log(JSON.stringify({ uid: process.getuid(), test, verdicts, refusals }));
