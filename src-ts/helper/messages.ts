// The helper's protocol: one JSON object a line. Neither end trusts the other.
import type { Readable } from 'node:stream';
import * as v from 'valibot';
import { integerSchema } from '../common/documents.js';
import { BUSES, DEVICE_TYPES } from '../transport/types.js';
import { commandSchema, errorSchema, partitionSchema, protocolSchema, replySchema } from '../transport/wire.js';

export const PROTOCOL_VERSION = 1;
const MAX_MESSAGE_BYTES = 1024 * 1024;
const NEWLINE = 0x0a;

const id = integerSchema();
const timeoutMs = integerSchema(2 ** 31, 1);
const text = v.nullable(v.string());

export const helloSchema = v.object({ drivevitalsHelper: v.number(), token: v.optional(v.string()) });

export const requestSchema = v.variant('op', [
  v.object({ id, op: v.literal('list') }),
  v.object({ id, op: v.literal('open'), path: v.string(), type: v.optional(v.picklist(DEVICE_TYPES)), timeoutMs }),
  v.object({ id, op: v.literal('execute'), handle: id, command: commandSchema, timeoutMs }),
  v.object({ id, op: v.literal('keepAlive'), handle: id, timeoutMs }),
  v.object({ id, op: v.picklist(['isSuspended', 'partitions', 'close']), handle: id }),
]);
export type Request = v.InferOutput<typeof requestSchema>;

/** The id is null for a request too broken to have one. */
export const responseSchema = v.object({
  id: v.nullable(id),
  result: v.optional(v.unknown()),
  error: v.optional(errorSchema),
});

export const RESULTS = {
  list: v.array(
    v.object({
      path: v.string(),
      protocol: v.nullable(protocolSchema),
      bus: v.fallback(v.picklist(BUSES), 'unknown'),
      model: text,
      serial: text,
      firmware: text,
      sizeBytes: v.nullable(v.number()),
      error: v.optional(errorSchema),
    }),
  ),
  open: v.object({
    handle: id,
    protocol: protocolSchema,
    bus: v.fallback(v.picklist(BUSES), 'unknown'),
    namespace: v.optional(id),
  }),
  execute: replySchema,
  keepAlive: v.null(),
  isSuspended: v.boolean(),
  partitions: v.array(partitionSchema),
  close: v.null(),
};

/** Gives each line as parsed JSON, or as undefined if it is none. Stops for good at one that is too long. */
export function readMessages(input: Readable, onMessage: (message: unknown) => void, onTooLong: () => void): void {
  let parts: Buffer[] = [];
  let length = 0;
  const onData = (chunk: Buffer): void => {
    for (let start = 0; start < chunk.length;) {
      const newline = chunk.indexOf(NEWLINE, start);
      const end = newline < 0 ? chunk.length : newline + 1;
      parts.push(chunk.subarray(start, end));
      length += end - start;
      start = end;
      if (length > MAX_MESSAGE_BYTES) {
        input.off('data', onData);
        return onTooLong();
      }
      if (newline < 0) return;
      const line = Buffer.concat(parts).toString();
      [parts, length] = [[], 0];
      onMessage(parseOrUndefined(line));
    }
  };
  input.on('data', onData);
}

function parseOrUndefined(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
