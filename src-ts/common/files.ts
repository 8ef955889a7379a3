import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isWindowsDevice } from './arguments.js';
import { DriveError, messageOf, type ErrorCode } from './errors.js';

const MAX_FILE_BYTES = 64 * 1024 * 1024;

const FILE_ERRORS: Record<string, [ErrorCode, string]> = {
  ENOENT: ['NOT_FOUND', 'there is no such file or folder'],
  ENOTDIR: ['NOT_FOUND', 'part of the path is not a folder'],
  EACCES: ['PERMISSION_DENIED', 'permission is denied'],
  EPERM: ['PERMISSION_DENIED', 'permission is denied'],
  EROFS: ['PERMISSION_DENIED', 'the file system is read-only'],
  ENOSPC: ['IO_ERROR', 'the file system is full'],
};

function fileError(error: unknown, verb: string, path: string): DriveError {
  if (error instanceof DriveError) return error;
  const { code: name = 'UNKNOWN', errno = 0 } = error as NodeJS.ErrnoException;
  const [code, reason] = FILE_ERRORS[name] ?? ['IO_ERROR', messageOf(error)];
  const osError = { number: Math.abs(errno), name };
  return new DriveError(code, `Cannot ${verb} ${path}: ${reason}.`, { path, osError, cause: error });
}

/** Refuses devices: a slip of the arguments must not read a disk into memory, or write over one. */
function requirePlainFile(stats: fs.Stats, path: string): void {
  if (stats.isFile()) return;
  const kind = stats.isDirectory() ? 'a folder' : 'a device or pipe';
  throw new DriveError('INVALID_ARGUMENT', `${path} is ${kind}, and a plain file is needed here.`, { path });
}

export async function readLimitedFile(path: string): Promise<Buffer> {
  try {
    const stats = await fs.promises.stat(path);
    requirePlainFile(stats, path);
    if (stats.size > MAX_FILE_BYTES) {
      const mebibytes = Math.ceil(stats.size / 2 ** 20);
      throw new DriveError('INVALID_DATA', `The file is too large: ${mebibytes} MiB, and the limit is 64 MiB.`, {
        path,
      });
    }
    return await fs.promises.readFile(path);
  } catch (error) {
    throw fileError(error, 'read', path);
  }
}

/** Where a write to `path` would land. Throws unless that is a plain file, or a new one in a writable folder. */
export async function writableTarget(path: string): Promise<{ target: string; mode: number | null }> {
  try {
    if (isWindowsDevice(path)) {
      throw new DriveError('INVALID_ARGUMENT', `${path} is a device, and a plain file is needed here.`, { path });
    }
    const existing = await fs.promises.stat(path).catch(() => null);
    if (existing) requirePlainFile(existing, path);
    const target = existing ? await fs.promises.realpath(path) : path;
    await fs.promises.access(dirname(target), fs.constants.W_OK);
    return { target, mode: existing && existing.mode & 0o777 };
  } catch (error) {
    throw fileError(error, 'write', path);
  }
}

/** A reader sees the old content or the new, whole, even after a kill or a power cut. */
export async function writeFileAtomically(path: string, content: string | Uint8Array): Promise<void> {
  const { target, mode } = await writableTarget(path);
  const temporary = join(dirname(target), `.${basename(target)}.${Math.random().toString(36).slice(2)}.tmp`);
  try {
    const file = await fs.promises.open(temporary, 'wx');
    try {
      if (mode !== null) await file.chmod(mode);
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await fs.promises.rename(temporary, target);
  } catch (error) {
    await fs.promises.rm(temporary, { force: true }).catch(() => undefined);
    throw fileError(error, 'write', path);
  }
  await syncFolder(dirname(target));
}

async function syncFolder(folder: string): Promise<void> {
  // Windows and some file systems cannot; the rename is atomic there all the same.
  const handle = await fs.promises.open(folder, 'r').catch(() => null);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}
