import { join } from 'node:path';
import { CACHE } from '../support/artifacts';
import { root, succeed } from '../support/run';

/** Builds targets of CMakeLists.txt, and gives their folder. */
export async function cmakeBuild(name, settings, targets) {
  const folder = join(CACHE, name);
  await succeed('cmake', [
    '-S',
    root,
    '-B',
    folder,
    '-DCMAKE_CXX_FLAGS=-O1',
    ...Object.entries(settings).map(([key, value]) => `-D${key}=${value}`),
  ]);
  await succeed('cmake', ['--build', folder, '--parallel', '2', '--target', ...targets]);
  return folder;
}
