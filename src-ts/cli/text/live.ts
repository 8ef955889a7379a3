import { isTerminal } from './style.js';

const FRAME_MS = 50;

export interface Frame {
  /** Drawn in place on a terminal. */
  picture(columns: number): string[];
  /** Printed elsewhere, whenever `step` has changed. */
  line(): string;
  step: string;
}

/** Shows progress while `work` runs: on standard error if standard output is taken by JSON. */
export async function withProgress<T>(
  options: { json?: boolean },
  work: (show: (frame: Frame) => void) => Promise<T>,
): Promise<T> {
  const stream = options.json ? process.stderr : process.stdout;
  if (!isTerminal(stream)) {
    let step: string | undefined;
    stream.on('error', () => undefined);
    return work((frame) => {
      if (frame.step !== step) stream.write(`${frame.line()}\n`);
      step = frame.step;
    });
  }
  const update = (await import('log-update')).createLogUpdate(stream, { showCursor: true });
  let latest: Frame | undefined;
  const timer = setInterval(() => latest && update(latest.picture(stream.columns || 80).join('\n')), FRAME_MS);
  try {
    return await work((frame) => (latest = frame));
  } finally {
    clearInterval(timer);
    update.clear();
    update.done();
  }
}
