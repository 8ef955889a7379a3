import fs from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { describeWith, program } from '../support/needs';
import { cli, root, run, temporaryFolder } from '../support/run';

const FOLDER = join(root, 'examples/systemd');

describeWith([program('systemd-analyze', 'systemd')], 'the systemd units', () => {
  it('are valid', async () => {
    const units = fs.readdirSync(FOLDER).map((name) => join(FOLDER, name));
    expect(await run('systemd-analyze', ['verify', '--man=no', ...units])).toMatchObject({ status: 0, stderr: '' });
  });

  it("give the scan's command as the command takes it", async () => {
    const [, words] = fs.readFileSync(join(FOLDER, 'drivevitals-scan@.service'), 'utf8').match(/env drivevitals (.*)/);
    const state = temporaryFolder();
    const filled = words.replace('/dev/disk/by-id/%i', 'sim:ssd').replace('%S/drivevitals/%i', join(state, 'ssd'));
    expect([(await cli(filled.split(' '))).status, fs.readdirSync(state)]).toEqual([0, ['ssd.json']]);
  });
});
