import fs from 'node:fs';
import { join } from 'node:path';
import { root, succeed } from '../support/run';

/** Without what makes the tests use the checkout's own addon, or npm the checkout's own settings. */
export const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(DRIVEVITALS_ADDON|NODE_ENV|INIT_CWD|npm_(package|lifecycle|config_local_prefix).*)$/.test(name),
  ),
);

/** The project's files as they are now, in a folder outside the checkout. */
export async function copyOfProject(folder) {
  const files = (await succeed('git', ['ls-files', '-co', '--exclude-standard'], { cwd: root })).stdout
    .trim()
    .split('\n');
  for (const file of files.filter((name) => fs.existsSync(join(root, name))))
    fs.cpSync(join(root, file), join(folder, file));
  return folder;
}

export async function installInto(cwd, specifier, flags = [], settings = {}) {
  fs.mkdirSync(cwd);
  fs.writeFileSync(join(cwd, 'package.json'), '{"name":"app","private":true}');
  await succeed('npm', ['install', specifier, '--no-audit', '--no-fund', '--prefer-offline', ...flags], {
    cwd,
    env: { ...env, ...settings },
  });
  return cwd;
}
