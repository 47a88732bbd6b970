/** INT 13h, with the extensions of the Enhanced Disk Drive Specification 3.0 and of El Torito. */
import { formatSize } from "../../../common/format.js";
import { geometryOf } from "../../../devices/pc/ata/geometry.js";
import { Bytes } from "../boot/bytes.js";
import { type BiosCall, linearOf } from "./call.js";
import { Emulation } from "./el-torito.js";
import { bootedEntry, driveOf, emulatedUnit, FIRST_DISK, type Unit, unitOf, unitsOf } from "./units.js";
import { Bda, Rom, ROM_SEGMENT } from "./variables.js";

/** For a 1.44M floppy: timings, 512-byte sectors, 18 to a track, gaps, the filler, and the motor's delays. */
export const DISKETTE_PARAMETERS = Uint8Array.of(0xaf, 0x02, 0x25, 0x02, 18, 0x1b, 0xff, 0x6c, 0xf6, 0x0f, 0x08);

const enum Status {
  Success = 0,
  BadRequest = 0x01,
  WriteProtected = 0x03,
  DmaBoundary = 0x09,
  BadTrack = 0x0c,
  NotRemovable = 0xb2,
}

const enum Transfer {
  Read,
  Write,
  Verify,
}

const SEGMENT_BYTES = 0x10000;
/** A buffer of all ones says that a flat address follows in the packet. */
const FLAT_BUFFER = 0xffffffff;

/** Gives the status, or nothing if it has answered in another way. */
type DiskFunction = (call: BiosCall, unit: Unit) => Status | undefined;

/** The usual cause is an image that was never padded, and the usual symptom a loader that hangs without a word. */
function reportShortImage({ pc }: BiosCall, { disk }: Unit, last: number): void {
  const { host } = pc.core;
  host.findings.report(`device disk-end ${disk.name}`, () => ({
    kind: "device",
    rule: "disk-end",
    severity: "warning",
    message: `INT 13h fails: it was asked for sector ${last}, which lies past the ${formatSize(disk.size)} of ${disk.name}`,
    fix: "pad the image to the size that its loader reads, or give it with --floppy if it is the start of one",
    notes: [],
  }));
}

function transfer(call: BiosCall, unit: Unit, kind: Transfer, start: number, count: number, buffer: number): Status {
  const length = count * unit.sectorBytes;
  if (length > SEGMENT_BYTES) return Status.DmaBoundary;
  if (kind === Transfer.Write && unit.isReadOnly) return Status.WriteProtected;
  if (start + count > unit.sectors) {
    if (unit.kind !== "floppy") reportShortImage(call, unit, start + count - 1);
    return start < unit.sectors || unit.kind === "cdrom" ? Status.BadTrack : Status.BadRequest;
  }
  const offset = unit.offset + start * unit.sectorBytes;
  if (kind === Transfer.Write) unit.disk.write(offset, call.read(buffer, length));
  else if (kind === Transfer.Read) {
    const bytes = new Uint8Array(length);
    unit.disk.read(offset, bytes);
    call.write(buffer, bytes);
  }
  return Status.Success;
}

const byTrack =
  (kind: Transfer): DiskFunction =>
  (call, unit) => {
    const { cylinders, heads, sectors } = unit.geometry;
    const [cylinder, head, sector, count] = [call.ch | ((call.cl & 0xc0) << 2), call.dh, call.cl & 63, call.al];
    const isValid =
      count > 0 && count <= 128 && cylinder < cylinders && head < heads && sector > 0 && sector <= sectors;
    if (!isValid) return Status.BadRequest;
    const buffer = call.esBase + call.bx;
    // A floppy drive's DMA cannot cross a multiple of 64K.
    const usesDma = unit.kind === "floppy" && !unit.isReadOnly && kind !== Transfer.Verify;
    const crosses = usesDma && (buffer % SEGMENT_BYTES) + count * unit.sectorBytes > SEGMENT_BYTES;
    const start = (cylinder * heads + head) * sectors + sector - 1;
    const status = crosses ? Status.DmaBoundary : transfer(call, unit, kind, start, count, buffer);
    if (status !== Status.Success) call.al = 0;
    return status;
  };

/** DS:SI points at a device address packet. */
const byPacket =
  (kind: Transfer): DiskFunction =>
  (call, unit) => {
    const address = call.dsBase + call.si;
    const packet = call.readFields(address, 16);
    const pointer = packet.getUint32(4, true);
    const buffer = pointer === FLAT_BUFFER && packet.getUint8(0) >= 24 ? call.dword(address + 16) : linearOf(pointer);
    const status = transfer(call, unit, kind, Number(packet.getBigUint64(8, true)), packet.getUint16(2, true), buffer);
    if (status !== Status.Success) call.setWord(address + 2, 0);
    return status;
  };

function driveParameters(call: BiosCall, { kind, geometry }: Unit): Status {
  if (kind === "cdrom") return Status.BadRequest;
  // A disk's last cylinder is kept for diagnostics.
  const last = Math.max(geometry.cylinders - (kind === "disk" ? 2 : 1), 0);
  [call.al, call.ch, call.cl] = [0, last, ((last >> 2) & 0xc0) | geometry.sectors];
  [call.dh, call.dl] = [geometry.heads - 1, unitsOf(call.pc, kind).length];
  if (kind === "floppy") [call.bx, call.di, call.es] = [geometry.driveType ?? 0, Rom.DisketteParameters, ROM_SEGMENT];
  return Status.Success;
}

function driveType(call: BiosCall, { kind, geometry }: Unit): undefined {
  const sectors = (geometry.cylinders - 1) * geometry.heads * geometry.sectors;
  call.ah = kind === "floppy" ? 1 : 3;
  if (kind === "disk") [call.cx, call.dx] = [sectors >>> 16, sectors];
  call.setCarry(false);
}

function checkExtensions(call: BiosCall): undefined {
  // Version 3.0, with packets, locking and drive parameters.
  [call.ah, call.bx, call.cx] = [0x30, 0xaa55, 7];
  call.setCarry(false);
}

function extendedParameters(call: BiosCall, unit: Unit): Status {
  const address = call.dsBase + call.si;
  const room = call.word(address);
  if (room < 26) return Status.BadRequest;
  const size = room < 30 ? 26 : 30;
  const { cylinders, heads, sectors } = geometryOf(unit.disk);
  const result = new Bytes().u16(size);
  // A CD is removable, lockable, tells of a change, and has no geometry.
  if (unit.kind === "cdrom") result.u16(0x74).u32(-1, -1, -1).u64(-1);
  else result.u16(2).u32(cylinders, heads, sectors).u64(unit.sectors);
  call.write(address, result.u16(unit.sectorBytes).u32(-1).done().subarray(0, size));
  return Status.Success;
}

/** El Torito's specification packet. It is asked for by any drive number. */
function emulationStatus(call: BiosCall): Status {
  const entry = bootedEntry(call.pc);
  const { cdrom } = call.pc.drives;
  if (!entry || !cdrom) return Status.BadRequest;
  const packet = new Bytes().u8(0x13, entry.emulation, driveOf(entry), 1).u32(entry.start);
  packet.u16(0, 0, entry.segment, entry.count);
  if (entry.emulation === Emulation.None) packet.u8(0, 0, 0);
  else {
    if (call.al === 0) call.lacks("end the emulation of a drive by a CD");
    const { cylinders, heads, sectors } = emulatedUnit(cdrom, entry).geometry;
    packet.u8((cylinders - 1) & 0xff, (((cylinders - 1) >> 2) & 0xc0) | sectors, heads - 1);
  }
  call.write(call.dsBase + call.si, packet.done());
  return Status.Success;
}

const succeed: DiskFunction = () => Status.Success;

const COMMON: Readonly<Record<number, DiskFunction | undefined>> = {
  0x00: succeed, // reset
  0x01: (call) => call.byte(call.dl < FIRST_DISK ? Bda.FloppyStatus : Bda.DiskStatus),
  0x02: byTrack(Transfer.Read),
  0x03: byTrack(Transfer.Write),
  0x04: byTrack(Transfer.Verify),
  0x05: (call) => call.lacks("format a track"),
  0x08: driveParameters,
  0x15: driveType,
};

const FLOPPY: typeof COMMON = { ...COMMON, 0x16: succeed }; // the medium has not changed

const FIXED: typeof COMMON = {
  ...COMMON,
  // Set parameters, seek, reset, test, recalibrate and diagnose.
  ...Object.fromEntries([0x09, 0x0c, 0x0d, 0x10, 0x11, 0x14].map((number) => [number, succeed])),
  0x41: checkExtensions,
  0x42: byPacket(Transfer.Read),
  0x43: byPacket(Transfer.Write),
  0x44: byPacket(Transfer.Verify),
  0x45: succeed, // lock
  0x46: (call, { kind }) => (kind === "cdrom" ? call.lacks("eject the CD") : Status.NotRemovable),
  0x47: succeed, // seek
  0x48: extendedParameters,
  0x49: succeed, // the medium has not changed
};

export function diskService(call: BiosCall): void {
  const isFloppy = call.dl < FIRST_DISK;
  const unit = unitOf(call.pc, call.dl);
  const service = (isFloppy ? FLOPPY : FIXED)[call.ah];
  const status = call.ah === 0x4b ? emulationStatus(call) : unit && service ? service(call, unit) : Status.BadRequest;
  if (status === undefined) return;
  call.setByte(isFloppy ? Bda.FloppyStatus : Bda.DiskStatus, status);
  call.finish(status);
}
