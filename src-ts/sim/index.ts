// drivevitals/sim: drives that exist only in memory.
import { fromPreset, type PresetName } from './presets.js';
import { resolveSettings, type SimulatorOptions } from './settings.js';
import { SimulatedDrive } from './simulated-drive.js';

/** A healthy ATA disk unless told otherwise. Give it to openDrive. */
export function simulateDrive(options?: SimulatorOptions): SimulatedDrive;
export function simulateDrive(preset: PresetName, options?: SimulatorOptions): SimulatedDrive;
export function simulateDrive(
  first: PresetName | SimulatorOptions = {},
  options: SimulatorOptions = {},
): SimulatedDrive {
  return typeof first === 'string' ? fromPreset(first, options) : new SimulatedDrive(resolveSettings(first));
}

export type { ClockMode, SimulatedClock } from './clock.js';
export { PRESET_NAMES, type PresetName } from './presets.js';
export type { PastTest, SimulatorOptions } from './settings.js';
export type { SimulatedDrive };
