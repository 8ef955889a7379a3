import { join } from 'node:path';
import { root } from '../../scripts/stale.mjs';
import { buildShim, SHIM } from './bed.mjs';

export default function setUp() {
  // The checkout's own build, even where prebuilds/ holds an older one.
  process.env.DRIVEVITALS_ADDON = join(root, 'build/Release/drivevitals.node');
  if (process.platform !== 'linux') return;
  buildShim();
  process.env.LD_PRELOAD = SHIM;
}
