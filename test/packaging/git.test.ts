import fs from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { describeWith, program } from '../support/needs';
import { run, succeed, temporaryFolder } from '../support/run';
import { copyOfProject, env, installInto } from './project';

describeWith([program('git'), program('g++')], 'a git URL', () => {
  it('installs, building from source, and runs the demo', { timeout: 600_000 }, async () => {
    const folder = temporaryFolder();
    const cwd = await copyOfProject(join(folder, 'repository'));
    await succeed(
      'sh',
      ['-c', 'git init -q && git add -A && git -c user.name=test -c user.email=test@example.invalid commit -qm test'],
      { cwd },
    );
    const app = await installInto(join(folder, 'app'), `git+file://${cwd}`);
    expect(fs.existsSync(join(app, 'node_modules/drivevitals/build/Release/drivevitals.node'))).toBe(true);
    expect(await run(join(app, 'node_modules/.bin/drivevitals'), ['demo'], { env })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Scan complete: 7 bad sectors'),
    });
  });
});
