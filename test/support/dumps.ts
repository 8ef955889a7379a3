// Other tools' dump files, of a simulated drive.
import * as commands from '../../src-ts/ata/commands';

const read = async (sim, command) => Buffer.from((await sim.execute(command, 1000)).data);

export async function blobOf(sim) {
  const records = {
    IDFY: await read(sim, commands.IDENTIFY),
    SMST: Buffer.of(0, 0, 0, 1),
    SMDT: await read(sim, commands.READ_DATA),
    SMTH: await read(sim, commands.READ_THRESHOLDS),
  };
  return Buffer.concat(
    Object.entries(records).flatMap(([tag, data]) => [
      Buffer.from(tag),
      Buffer.of(0, 0, data.length >> 8, data.length & 0xff),
      data,
    ]),
  );
}

export async function dumpOf(sim) {
  const reads = [
    ['IDENTIFY DEVICE', commands.IDENTIFY],
    ['SMART READ ATTRIBUTE VALUES', commands.READ_DATA],
    ['SMART READ ATTRIBUTE THRESHOLDS', commands.READ_THRESHOLDS],
    ['SMART READ LOG', commands.readLog({ route: 'smart', address: 6, page: 0, pages: 1 }), ' InputParameter=6'],
  ];
  const lines = [];
  for (const [name, command, parameter = ''] of reads) {
    const [heading, data] = [`REPORT-IOCTL: Device=/dev/sdx Command=${name}`, await read(sim, command)];
    const padded = (number) => String(number).padStart(3, '0');
    lines.push(heading + parameter, `${heading} returned 0`);
    for (let at = 0; at < 512; at += 16)
      lines.push(`${padded(at)}-${padded(at + 15)}: ${data.toString('hex', at, at + 16).replace(/../g, '$& ')}`);
  }
  return lines.join('\n');
}
