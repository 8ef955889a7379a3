// dist/helper.js: the helper in one file, with no dependency, so that an app can ship it as it is.
import { parseArgs } from 'node:util';
import { messageOf } from '../common/errors.js';
import { runHelper } from './process.js';

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  await runHelper(parseArgs({ options: { simulate: text, pipe: text, token: text } }).values);
}

main().then(
  () => process.exit(0),
  (error: unknown) => {
    console.error(messageOf(error));
    process.exit(3);
  },
);
