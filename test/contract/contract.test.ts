// The Windows run of the same cases is in test/wine.
import { describe, expect, it, onTestFinished } from 'vitest';
import { openDrive } from '../../src-ts';
import { simulateDrive } from '../../src-ts/sim';
import { describeWith, linux } from '../support/needs';
import { useBed } from '../support/run';
import { CLOCK, CONTRACT } from './contract.mjs';

function keepsTheContract(open) {
  it.each(Object.entries(CONTRACT))('%s', async (_, [settings, check]) => {
    const drive = await open(settings);
    onTestFinished(() => drive.close());
    await expect(check(drive)).resolves.toBeUndefined();
  });
}

describe('the simulator', () => keepsTheContract((settings) => openDrive(simulateDrive(settings))));

describeWith([linux], "Linux's ioctls", () => {
  const bed = useBed();
  keepsTheContract((settings) =>
    openDrive(bed.add(simulateDrive({ clock: CLOCK, ...settings })), { type: settings.protocol ?? 'sat' }),
  );
});
