// Windows' storage driver, acted out from the documented offsets and with none of the library's code.
import { answerFor, Kind } from '../support/bed.mjs';

export const Control = {
  ata: 0x4d02c,
  scsi: 0x4d004,
  property: 0x2d1400,
  protocol: 0x2dd3c0,
  geometry: 0x700a0,
  layout: 0x70050,
};
export const Bus = { usb: 7, raid: 8, sas: 0x0a, sata: 0x0b, virtual: 0x0e, nvme: 0x11 };
const [NOT_FOUND, ACCESS_DENIED, NOT_SUPPORTED, BAD_PARAMETER] = [2, 5, 50, 87].map((error) => ({ error }));
const READ_AND_WRITE = 0xc000_0000;

async function ata({ sim, withholdsData }, buffer) {
  const [flags, length, offset] = [buffer.readUInt16LE(2), buffer.readUInt32LE(8), buffer.readUInt32LE(24)];
  const [previous, current] = [flags & 8 ? buffer.subarray(32, 40) : Buffer.alloc(8), buffer.subarray(40, 48)];
  if (buffer.readUInt16LE(0) !== 48 || buffer.readUInt32LE(12) !== 60 || Boolean(flags & 6) !== length > 0)
    return BAD_PARAMETER;
  const command = {
    ...{
      protocol: 'ata',
      opcode: current[6],
      features: current[0] + previous[0] * 256,
      count: current[1] + previous[1] * 256,
    },
    ...{
      lba: current.readUIntLE(2, 3) + previous.readUIntLE(2, 3) * 2 ** 24,
      extended: Boolean(flags & 8),
      wantsRegisters: true,
    },
    ...{
      readLength: flags & 2 ? length : 0,
      write: flags & 4 ? Uint8Array.from(buffer.subarray(offset, offset + length)) : undefined,
    },
  };
  const { data, registers } = await sim.execute(command, 60_000);
  if (!withholdsData) buffer.set(data, offset);
  buffer.writeUInt32LE(data.length, 8);
  current.set([registers.error, registers.count, 0, 0, 0, 0, registers.status]);
  current.writeUIntLE(registers.lba % 2 ** 24, 2, 3);
  previous.writeUIntLE(Math.floor(registers.lba / 2 ** 24), 2, 3);
  return { data: buffer };
}

async function scsi({ sim }, buffer) {
  const [direction, length, offset] = [buffer[8], buffer.readUInt32LE(12), buffer.readUInt32LE(24)];
  if (buffer.readUInt16LE(0) !== 56 || buffer.readUInt32LE(16) !== 60 || (direction === 2) !== (length === 0))
    return BAD_PARAMETER;
  const write = direction === 0 ? Uint8Array.from(buffer.subarray(offset, offset + length)) : undefined;
  const { data = [], sense = [] } = await answerFor(sim, {
    kind: Kind.scsi,
    cdb: buffer.subarray(36, 36 + buffer[6]),
    write,
    wanted: direction === 1 ? length : 0,
  });
  buffer.set(data, offset);
  buffer.set(sense, buffer.readUInt32LE(32));
  buffer.writeUInt32LE(data.length, 12);
  [buffer[2], buffer[7]] = [sense.length > 0 ? 2 : 0, sense.length];
  return { data: buffer };
}

function descriptor({ sim, bus }, buffer) {
  buffer.writeUInt32LE(bus, 28);
  ['model', 'firmware', 'serial'].forEach((field, i) => {
    buffer.writeUInt32LE(64 * (i + 1), 16 + 4 * i);
    buffer.write(sim.settings[field], 64 * (i + 1));
  });
  return { data: buffer.subarray(0, 256) };
}

async function nvmeQuery({ sim }, buffer) {
  const [property, , protocol, type, value, subValue, offset, readLength] = Array.from({ length: 8 }, (_, i) =>
    buffer.readUInt32LE(4 * i),
  );
  if (protocol !== 3 || offset !== 40 || property !== (type === 1 && value === 1 ? 49 : 50)) return BAD_PARAMETER;
  const { ok, data } = await sim.execute(
    { protocol: 'nvme', opcode: type === 1 ? 6 : 2, nsid: subValue, cdw10: value, readLength },
    60_000,
  );
  buffer.set(data, 48);
  return ok ? { data: buffer } : { error: 1117 };
}

async function nvmeCommand({ sim }, buffer) {
  if ([0, 4, 8, 12, 24, 56].map((at) => buffer.readUInt32LE(at)).join() !== [1, 84, 3, 2 ** 31, 64, 1].join())
    return BAD_PARAMETER;
  const { ok } = await answerFor(sim, { kind: Kind.nvme, cdb: buffer.subarray(80), wanted: 0 });
  buffer.writeUInt32LE(ok ? 1 : 2, 16);
  return { data: buffer };
}

function geometry({ sim }, buffer) {
  buffer.writeUIntLE(sim.settings.sectors * sim.settings.logicalSectorSize, 24, 6);
  return { data: buffer };
}

function layout({ sim }, buffer) {
  buffer.writeUInt32LE(sim.settings.partitions.length, 4);
  sim.settings.partitions.forEach(({ offsetBytes, sizeBytes }, i) =>
    [offsetBytes, sizeBytes, i + 1].forEach((value, field) =>
      buffer.writeUIntLE(value, 48 + 144 * i + 8 * (field + 1), 6),
    ),
  );
  return { data: buffer };
}

/** `disks` are by drive number. Each gets `calls`: the control codes that it was sent. */
export function windowsDriver(disks) {
  return ({ kind, name, access, cdb, write }) => {
    const disk = disks[/^\\\\\.\\PhysicalDrive(\d+)$/.exec(name)?.[1]];
    if (!disk) return NOT_FOUND;
    if (kind === Kind.windowsPower) return { status: disk.poweredDown ? 0 : 1 };
    if (kind === Kind.windowsOpen) {
      if (cdb.join() !== '3,3') return BAD_PARAMETER;
      return access !== 0 && disk.notElevated ? ACCESS_DENIED : {};
    }
    const [code, buffer] = [Buffer.from(cdb).readUInt32LE(), Buffer.from(write)];
    (disk.calls ??= []).push(code);
    if (code === Control.geometry) return geometry(disk, buffer);
    if (code === Control.layout) return layout(disk, buffer);
    if (code === Control.property) return buffer[0] === 0 ? descriptor(disk, buffer) : nvmeQuery(disk, buffer);
    if (access !== READ_AND_WRITE) return ACCESS_DENIED;
    if (disk.error) return { error: disk.error };
    if (code === Control.ata) return disk.bus === Bus.sata && !disk.refusesAta ? ata(disk, buffer) : NOT_SUPPORTED;
    return code === Control.scsi
      ? scsi(disk, buffer)
      : code === Control.protocol
        ? nvmeCommand(disk, buffer)
        : NOT_SUPPORTED;
  };
}
