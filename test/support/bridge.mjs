// A SCSI-to-ATA translator, as a kernel or a USB bridge is. Written from the standard, with none of the library's code.

export function fixedSense(key, asc, ascq = 0) {
  return Uint8Array.of(0x70, 0, key, 0, 0, 0, 0, 10, 0, 0, 0, 0, asc, ascq, 0, 0, 0, 0);
}

const byte = (value, index) => Math.floor(value / 256 ** index) % 256;

export const SENSE_FORMS = {
  descriptor: ([key, asc, ascq], { status, error, count, lba }, extended) =>
    Uint8Array.of(
      0x72,
      key,
      asc,
      ascq,
      0,
      0,
      0,
      14,
      9,
      12,
      Number(extended),
      error,
      0,
      count,
      ...[3, 0, 4, 1, 5, 2].map((i) => byte(lba, i)),
      0,
      status,
    ),
  fixed: ([key, asc, ascq], { status, error, count, lba }) =>
    Uint8Array.of(
      0xf0,
      0,
      key,
      error,
      status,
      0,
      count,
      10,
      0,
      byte(lba, 0),
      byte(lba, 1),
      byte(lba, 2),
      asc,
      ascq,
      0,
      0,
      0,
      0,
    ),
  oldLibata: ([key, asc, ascq], { status, error, count, lba }) =>
    Uint8Array.of(
      0x70,
      0,
      key,
      0,
      0,
      0,
      0,
      10,
      error,
      status,
      0,
      count,
      asc,
      ascq,
      0,
      0,
      0,
      byte(lba, 0),
      byte(lba, 1),
      byte(lba, 2),
    ),
};

function parse(cdb, write, wanted) {
  const long = cdb[0] === 0x85;
  const extended = long && (cdb[1] & 1) === 1;
  const high = (at) => (extended ? cdb[at] : 0);
  const registers = long
    ? {
        opcode: cdb[14],
        features: cdb[4] + high(3) * 256,
        count: cdb[6] + high(5) * 256,
        lba: [cdb[8], cdb[10], cdb[12], high(7), high(9), high(11)].reduceRight((sum, part) => sum * 256 + part, 0),
      }
    : { opcode: cdb[9], features: cdb[3], count: cdb[4], lba: cdb[5] + cdb[6] * 256 + cdb[7] * 65_536 };
  const protocol = (cdb[1] >> 1) & 15;
  const direction = write ? 5 : wanted > 0 ? 4 : 3;
  // libata refuses a CDB whose protocol, direction or length disagrees with the transfer.
  const flagsFit = direction === 3 ? (cdb[2] & 3) === 0 : (cdb[2] & 0x0f) === (write ? 0x06 : 0x0e);
  const lengthFits = direction === 3 || registers.count * 512 === (write?.length ?? wanted);
  if (protocol !== direction || !flagsFit || !lengthFits) return null;
  return {
    protocol: 'ata',
    ...registers,
    extended,
    wantsRegisters: (cdb[2] & 0x20) !== 0,
    readLength: wanted,
    ...(write && { write }),
  };
}

/** Gives `{ data, sense }`. A sense means CHECK CONDITION. */
export async function translate(
  drive,
  { cdb, write, wanted, timeout },
  { sizes = [12, 16], sense = 'descriptor', deviceType = 0 } = {},
) {
  if (cdb[0] === 0x12 && !(cdb[1] & 1)) {
    return {
      data: Uint8Array.of(deviceType, 0, 5, 2, 31, 0, 0, 0, ...Buffer.from('ATA     SIMULATED       1.0 ')).slice(
        0,
        wanted,
      ),
    };
  }
  if (cdb[0] === 0x25) return { data: Uint8Array.of(0xff, 0xff, 0xff, 0xff, 0, 0, 2, 0) };
  if (cdb[0] === 0x28) return drive.keepAlive().then(() => ({ data: new Uint8Array(wanted) }));
  if (!sizes.includes({ 0x85: 16, 0xa1: 12 }[cdb[0]])) return { sense: fixedSense(5, 0x20) };
  const command = parse(cdb, write, wanted);
  if (!command) return { sense: fixedSense(5, 0x24) };
  const { ok, data, registers } = await drive.execute(command, timeout);
  const code = ok ? [1, 0, 0x1d] : [0x0b, 0, 0];
  if (registers) return { data, sense: SENSE_FORMS[sense](code, registers, command.extended) };
  return ok ? { data } : { sense: fixedSense(...code) };
}
