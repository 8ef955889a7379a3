import { decodeText, parseJsonObject } from '../common/documents.js';
import { DriveError } from '../common/errors.js';
import { readLimitedFile } from '../common/files.js';
import type { Transport } from '../transport/types.js';
import type { Recording } from './exchanges.js';
import { fromSnapshot } from './format.js';
import { isBlob, readBlob } from './libatasmart.js';
import { ReplayTransport } from './replay.js';
import { isSmartctlDump, readSmartctlDump } from './smartctl-dump.js';

const KINDS = 'a snapshot, a libatasmart blob or the output of "smartctl -r ataioctl,2"';

/** Goes by the content, whatever the file is called. */
export function readRecording(bytes: Uint8Array): Recording {
  if (isBlob(bytes)) return readBlob(bytes);
  const text = decodeText(bytes);
  if (isSmartctlDump(text)) return readSmartctlDump(text);
  if (/^smartctl \d/m.test(text) || text.includes('"json_format_version"')) {
    const advice = 'Save the output of "smartctl -r ataioctl,2 -a DRIVE", or use "drivevitals capture".';
    throw new DriveError('INVALID_DATA', `This is a smartctl report without the drive's raw data. ${advice}`);
  }
  return fromSnapshot(parseJsonObject(text, KINDS));
}

export async function openSnapshot(path: string): Promise<Transport> {
  return new ReplayTransport(path, readRecording(await readLimitedFile(path)));
}
