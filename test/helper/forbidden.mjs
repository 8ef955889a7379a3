// Commands that the helper must refuse, as they go over the wire. The QEMU guest sends them too.
const page = (...bytes) => Buffer.concat([Buffer.from(bytes)], 512).toString('base64');
const ata = (opcode, fields) => ({
  protocol: 'ata',
  opcode,
  features: 0,
  count: 0,
  lba: 0,
  extended: false,
  wantsRegisters: false,
  readLength: 0,
  ...fields,
});
const smart = (features, low, fields) => ata(0xb0, { features, lba: 0xc24f00 + low, ...fields });
const scsi = (readLength, ...cdb) => ({ protocol: 'scsi', cdb: Buffer.from(cdb).toString('base64'), readLength });
const nvme = (opcode, cdw10, readLength = 0) => ({ protocol: 'nvme', opcode, nsid: 0xffff_ffff, cdw10, readLength });
const [READS, WRITES] = [
  { count: 1, readLength: 512 },
  { count: 1, write: page() },
];

export const FORBIDDEN = {
  ata: {
    'READ SECTORS': ata(0x20, READS),
    'WRITE SECTORS': ata(0x30, WRITES),
    'SECURITY ERASE UNIT': ata(0xf4, WRITES),
    'DOWNLOAD MICROCODE': ata(0x92, WRITES),
    'STANDBY IMMEDIATE': ata(0xe0),
    'DCO SET': ata(0xb1, { features: 0xc3, ...WRITES }),
    'DCO RESTORE': ata(0xb1, { features: 0xc0 }),
    'DCO FREEZE': ata(0xb1, { features: 0xc1 }),
    'SMART DISABLE': smart(0xd9, 1),
    'a captive test': smart(0xd4, 0x82),
    'a vendor test': smart(0xd4, 0x40),
    'a write of a host log': smart(0xd6, 0x80, WRITES),
    'a read of a host log': smart(0xd5, 0x80, READS),
    'SCT write same': smart(0xd6, 0xe0, { count: 1, write: page(2, 0, 1, 0) }),
    'the history request with more in it': smart(0xd6, 0xe0, { count: 1, write: page(5, 0, 1, 0, 2, 0, 0, 0, 1) }),
    'SCT write same by WRITE LOG EXT': ata(0x3f, { extended: true, lba: 0xe0, count: 1, write: page(2, 0, 1, 0) }),
    'SCT data that was not asked for': smart(0xd5, 0xe1, READS),
    'log 09h with a wrong checksum': smart(0xd6, 9, { count: 1, write: page(1) }),
    'clearing the phy counters': ata(0x2f, { extended: true, features: 1, lba: 0x11, ...READS }),
    'IDENTIFY with data to send': ata(0xec, WRITES),
    'a SCSI command to an ATA drive': scsi(512, 0x28, 0, 0, 0, 0, 0, 0, 0, 1, 0),
  },
  scsi: {
    READ: scsi(512, 0x28, 0, 0, 0, 0, 0, 0, 0, 1, 0),
    WRITE: { ...scsi(0, 0x2a, 0, 0, 0, 0, 0, 0, 0, 1, 0), write: page() },
    'FORMAT UNIT': scsi(0, 0x04, 0, 0, 0, 0, 0),
    'a foreground test': scsi(0, 0x1d, 0xc0, 0, 0, 0, 0),
    'ATA PASS-THROUGH': scsi(512, 0xa1, 8, 14, 0, 1, 0, 0, 0, 0, 0x20, 0, 0),
  },
  nvme: {
    'Format NVM': nvme(0x80, 0),
    Sanitize: nvme(0x84, 2),
    'Set Features': nvme(0x09, 6),
    'a vendor test': nvme(0x14, 0x0e),
    'the telemetry log': nvme(0x02, 0x7f0007, 512),
  },
};
