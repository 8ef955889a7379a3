// Everything here is the kernel's cached knowledge: reading it needs no privilege and sends nothing to a drive.
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { readText } from '../../common/bytes.js';
import { classifyScsiDisk, notADisk, unsupported, virtualDisk, type Classification } from '../classify.js';
import { DISK_DEVICE_TYPES } from '../sat.js';
import type { Bus, DriveInfo, Partition } from '../types.js';

/** sysfs counts in these whatever the drive's sector size. */
const SYSFS_SECTOR = 512;
const DISK_NAME = /^(sd[a-z]+|nvme\d+n\d+|x?vd[a-z]+|mmcblk\d+)$/;
/** Where VPD page 89h keeps the model and firmware of IDENTIFY; the `model` file has only 16 characters. */
const ATA_INFORMATION = { firmware: [106, 8], model: [114, 40], length: 572 } as const;

const exists = (path: string): boolean => fs.existsSync(path);
const bytesOf = (path: string): Promise<Buffer | null> => fs.promises.readFile(path).catch(() => null);
const textOf = async (path: string): Promise<string | null> => (await bytesOf(path))?.toString('latin1').trim() || null;
const namesIn = (folder: string): Promise<string[]> => fs.promises.readdir(folder).catch(() => []);

/** One block or character device in sysfs. */
export class SysfsNode {
  private constructor(readonly folder: string) {}

  /** A partition stands for its disk. */
  static async at(link: string): Promise<SysfsNode | null> {
    const folder = await fs.promises.realpath(link).catch(() => null);
    if (folder === null) return null;
    return new SysfsNode(exists(join(folder, 'partition')) ? join(folder, '..') : folder);
  }

  static forDevice(stats: fs.Stats, root: string): Promise<SysfsNode | null> {
    const major = Math.floor(stats.rdev / 0x100) % 0x1000;
    const minor = (stats.rdev % 0x100) + Math.floor(stats.rdev / 0x10_0000) * 0x100;
    return SysfsNode.at(join(root, 'dev', stats.isBlockDevice() ? 'block' : 'char', `${major}:${minor}`));
  }

  /** The disks' names, with sdz before sdaa. */
  static async diskNames(root: string): Promise<string[]> {
    const names = (await namesIn(join(root, 'block'))).filter((name) => DISK_NAME.test(name));
    const order = (name: string): string => `${name.slice(0, 2)}${String(name.length).padStart(3)}${name}`;
    return names.sort((a, b) => (order(a) < order(b) ? -1 : 1));
  }

  get name(): string {
    return basename(this.folder);
  }

  async classify(): Promise<Classification> {
    if (/^(nvme|ng)\d/.test(this.name)) return { protocol: 'nvme', bus: 'nvme' };
    if (this.name.startsWith('mmcblk'))
      return unsupported('unknown', 'This is an SD or eMMC card, which has no SMART.');
    if (/^(x?vd|loop|dm-|md|z?ram|nbd|rbd|zd)/.test(this.name)) return virtualDisk();
    const [type, vendor, product] = await Promise.all(['type', 'vendor', 'model'].map((name) => this.#device(name)));
    if (!DISK_DEVICE_TYPES.includes(Number(type ?? NaN))) return notADisk();
    return classifyScsiDisk(vendor ?? '', product ?? '', this.#bus());
  }

  async describe(path: string): Promise<DriveInfo> {
    const [kind, names, size] = await Promise.all([this.classify(), this.#names(), textOf(join(this.folder, 'size'))]);
    return { path, ...kind, ...names, sizeBytes: Number(size) * SYSFS_SECTOR || null };
  }

  async namespace(): Promise<number | undefined> {
    return Number(await textOf(join(this.folder, 'nsid'))) || undefined;
  }

  /** Not synchronous: an open can block for milliseconds while the kernel grows the table of descriptors. */
  async isSuspended(): Promise<boolean> {
    return (await this.#device('power/runtime_status'))?.startsWith('suspend') ?? false;
  }

  async partitions(): Promise<Partition[]> {
    // A /dev/sgN node reaches the partitions through its block device.
    const [block] = await namesIn(join(this.folder, 'device/block'));
    const disk = block ? join(this.folder, 'device/block', block) : this.folder;
    const partitions: Partition[] = [];
    for (const name of await namesIn(disk)) {
      if (!exists(join(disk, name, 'partition'))) continue;
      const [start, size] = await Promise.all(['start', 'size'].map((file) => textOf(join(disk, name, file))));
      if (!start || !size) continue;
      partitions.push({ name: `/dev/${name}`, offsetBytes: +start * SYSFS_SECTOR, sizeBytes: +size * SYSFS_SECTOR });
    }
    return partitions.sort((a, b) => a.offsetBytes - b.offsetBytes);
  }

  #device(attribute: string): Promise<string | null> {
    return textOf(join(this.folder, 'device', attribute));
  }

  #bus(): Bus {
    if (/\/usb\d+\//.test(this.folder)) return 'usb';
    if (/\/ata\d+\//.test(this.folder)) return 'sata';
    if (/\/session\d+\//.test(this.folder)) return 'virtual';
    return this.folder.includes('/end_device-') ? 'sas' : 'scsi';
  }

  async #names(): Promise<Pick<DriveInfo, 'model' | 'serial' | 'firmware'>> {
    const [model, serial, revision, nvmeRevision] = await Promise.all(
      ['model', 'serial', 'rev', 'firmware_rev'].map((name) => this.#device(name)),
    );
    const [serialPage, ataPage] = await Promise.all(
      ['vpd_pg80', 'vpd_pg89'].map((name) => bytesOf(join(this.folder, 'device', name))),
    );
    const fromAta = (field: 'model' | 'firmware'): string | null =>
      ataPage?.length === ATA_INFORMATION.length ? readText(ataPage, ATA_INFORMATION[field], true) || null : null;
    return {
      model: fromAta('model') ?? model ?? null,
      serial: serial ?? ((serialPage && readText(serialPage, [4, serialPage.length - 4])) || null),
      firmware: fromAta('firmware') ?? nvmeRevision ?? revision ?? null,
    };
  }
}
