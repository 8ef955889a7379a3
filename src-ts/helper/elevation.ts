// The command lines that start the helper with privilege.
import fs from 'node:fs';
import { delimiter, join, win32 } from 'node:path';
import { DriveError } from '../common/errors.js';
import { outsideArchive } from '../transport/addon-path.js';
import { codeFolders, packageFolders } from '../transport/package-files.js';

export const PIPE_NAME = /^\\\\\.\\pipe\\drivevitals-[0-9a-f]{32}$/;
export type Elevator = 'sudo' | 'pkexec';

export function findHelperScript(chosen?: string): string {
  const candidates = chosen
    ? [chosen]
    : [
        ...packageFolders().map((folder) => join(folder, 'dist', 'helper.js')),
        ...codeFolders().map((folder) => join(folder, 'drivevitals-helper.js')),
      ];
  const found = candidates.flatMap((path) => [outsideArchive(path), path]).find((path) => fs.existsSync(path));
  if (found) return found;
  const advice = 'In a bundled app, ship dist/helper.js and name it with helperPath.';
  throw new DriveError('HELPER_FAILED', `Cannot find the helper. ${advice} Tried: ${candidates.join('; ')}`);
}

const isInstalled = (program: string): boolean =>
  (process.env.PATH ?? '').split(delimiter).some((folder) => fs.existsSync(join(folder, program)));

/** sudo asks on a terminal, and pkexec in a window. */
function chooseElevator(): Elevator {
  const hasDesktop = Boolean(process.env.DISPLAY ?? process.env.WAYLAND_DISPLAY);
  const prefersWindow = hasDesktop && (process.versions.electron !== undefined || !process.stderr.isTTY);
  const found = (prefersWindow ? (['pkexec', 'sudo'] as const) : (['sudo', 'pkexec'] as const)).find(isInstalled);
  if (found) return found;
  throw new DriveError('PERMISSION_DENIED', 'Neither sudo nor pkexec is installed. Install one, or run as root.');
}

export function unixCommand(script: string, elevator: Elevator | true): string[] {
  const helper = [process.execPath, script];
  if (elevator === true && process.getuid?.() === 0) return helper;
  // Both clear the environment, and without this variable Electron would open a second copy of the app.
  const asNode = process.versions.electron ? ['/usr/bin/env', 'ELECTRON_RUN_AS_NODE=1'] : [];
  return [elevator === true ? chooseElevator() : elevator, ...asNode, ...helper];
}

/** PowerShell takes the typographic single quotes for quotes too. */
const quoted = (text: string): string => `'${text.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
const encoded = (script: string): string[] => [
  '-NoProfile',
  '-NonInteractive',
  '-EncodedCommand',
  Buffer.from(script, 'utf16le').toString('base64'),
];

/** UAC passes on neither the environment nor the standard streams, so an elevated PowerShell sets the variable. */
export function windowsCommand(script: string, pipe: string, token: string): string[] {
  const powershell = win32.join(
    process.env.SystemRoot ?? 'C:\\Windows',
    'System32\\WindowsPowerShell\\v1.0\\powershell.exe',
  );
  const helper = [process.execPath, script, '--pipe', pipe, '--token', token].map(quoted).join(' ');
  // The pipeline makes PowerShell wait for a windowed program, as Electron is.
  const elevated = `$env:ELECTRON_RUN_AS_NODE = '1'; & ${helper} | Out-Null`;
  const prompt =
    `$ErrorActionPreference = 'Stop'; Start-Process -FilePath ${quoted(powershell)} -Verb RunAs -WindowStyle Hidden -Wait ` +
    `-ArgumentList ${encoded(elevated).map(quoted).join(',')}`;
  return [powershell, ...encoded(prompt)];
}
