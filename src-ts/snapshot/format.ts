// The snapshot file. docs/file-formats.md describes it.
import * as v from 'valibot';
import { integerSchema, requireFormat, validate } from '../common/documents.js';
import type { ErrorData } from '../common/errors.js';
import { VERSION as RELEASE } from '../common/version.js';
import type { Command, Reply, Wire } from '../transport/types.js';
import { commandSchema, errorSchema, protocolSchema, replySchema, toWire } from '../transport/wire.js';
import type { Recording } from './exchanges.js';

const [FORMAT, VERSION] = ['drivevitals-snapshot', 1] as const;
const MAX_EXCHANGES = 20_000;

/** Plain data, to be saved with JSON.stringify. */
export interface Snapshot extends Omit<Recording, 'exchanges'> {
  format: typeof FORMAT;
  version: typeof VERSION;
  createdBy: string;
  capturedAt: string;
  platform: string;
  redacted: boolean;
  exchanges: { command: Wire<Command>; reply?: Wire<Reply>; error?: ErrorData }[];
}

const schema = v.object({
  version: v.literal(VERSION),
  protocol: protocolSchema,
  namespace: v.optional(integerSchema(0xffff_ffff)),
  asleep: v.boolean(),
  exchanges: v.pipe(
    v.custom<unknown[]>(
      (list) => Array.isArray(list) && list.length <= MAX_EXCHANGES,
      'Expected a list of at most 20,000',
    ),
    v.array(
      v.lazy((exchange) =>
        (exchange as { error?: unknown } | null)?.error
          ? v.object({ command: commandSchema, error: errorSchema })
          : v.object({ command: commandSchema, reply: replySchema }),
      ),
    ),
  ),
});

export function toSnapshot({ exchanges, namespace, ...recording }: Recording, redacted: boolean): Snapshot {
  return {
    format: FORMAT,
    version: VERSION,
    createdBy: `drivevitals ${RELEASE}`,
    capturedAt: new Date().toISOString(),
    platform: process.platform,
    redacted,
    ...recording,
    ...(namespace !== undefined && { namespace }),
    exchanges: exchanges.map(({ command, reply, error }) => ({
      command: toWire(command),
      ...(reply ? { reply: toWire(reply) } : { error }),
    })),
  };
}

export function fromSnapshot(document: unknown): Recording {
  requireFormat(document, FORMAT, VERSION, 'a snapshot');
  return validate(schema, document, 'The snapshot');
}
