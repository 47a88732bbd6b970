/** The SCSI commands of a drive that holds one data CD for good: MMC-3 and SPC-2. */
import { UnsupportedError } from "../../../common/errors.js";
import type { Disk } from "../../disk.js";

const BLOCK_BYTES = 2048;
const LEAD_OUT = 0xaa;
/** Position data, for a data track. */
const TRACK_CONTROL = 0x14;
const CD_ROM_PROFILE = 8;

export interface Sense {
  readonly key: number;
  readonly code: number;
}

export const NO_SENSE: Sense = { key: 0, code: 0 };
const INVALID_COMMAND: Sense = { key: 5, code: 0x20 };
const OUT_OF_RANGE: Sense = { key: 5, code: 0x21 };
const INVALID_FIELD: Sense = { key: 5, code: 0x24 };

/** Data from the disc, or made up by the drive. */
interface Data {
  readonly offset?: number;
  readonly reply?: Uint8Array;
  readonly bytes: number;
}

const enum Operation {
  TestUnitReady = 0x00,
  RequestSense = 0x03,
  Inquiry = 0x12,
  StartStopUnit = 0x1b,
  PreventRemoval = 0x1e,
  ReadCapacity = 0x25,
  Read10 = 0x28,
  Seek = 0x2b,
  ReadToc = 0x43,
  GetConfiguration = 0x46,
  GetEventStatus = 0x4a,
  ReadDiscInformation = 0x51,
  ModeSense = 0x5a,
  Read12 = 0xa8,
  SetSpeed = 0xbb,
  MechanismStatus = 0xbd,
  ReadCd = 0xbe,
}

/** Error recovery; and capabilities: a tray that locks, at four times the speed of audio. */
const MODE_PAGES: Readonly<Record<number, readonly number[] | undefined>> = {
  0x01: [0x01, 6, 0, 5, 0, 0, 0, 0],
  0x2a: [0x2a, 18, 0, 0, 0, 0, 0x29, 0, 2, 0xc0, 0, 0, 0, 0, 2, 0xc0, 0, 0, 0, 0],
};

function bigEndian(value: number, bytes: number): number[] {
  return Array.from({ length: bytes }, (_, index) => (value >>> (8 * (bytes - 1 - index))) & 0xff);
}

function zeros(count: number): number[] {
  return new Array<number>(count).fill(0);
}

/** Most replies begin with the length of what follows. */
function counted(body: readonly number[], lengthBytes = 2): number[] {
  return [...bigEndian(body.length, lengthBytes), ...body];
}

function reply(bytes: readonly number[], allocated: number): Data {
  return { reply: Uint8Array.from(bytes), bytes: Math.min(bytes.length, allocated) };
}

function tableOfContents(packet: Uint8Array, blocks: number): number[] | undefined {
  const track = (number: number, block: number): number[] => {
    // Minutes, seconds and frames count from the start of a gap of two seconds.
    const frames = block + 150;
    const time = [0, Math.floor(frames / 4500), Math.floor(frames / 75) % 60, frames % 75];
    return [0, TRACK_CONTROL, number, 0, ...(packet[1] & 2 ? time : bigEndian(block, 4))];
  };
  const format = packet[2] & 15 || packet[9] >> 6;
  const first = packet[6];
  if (format === 1) return counted([1, 1, ...track(1, 0)]);
  if (format !== 0 || (first > 1 && first !== LEAD_OUT)) return undefined;
  return counted([1, 1, ...(first <= 1 ? track(1, 0) : []), ...track(LEAD_OUT, blocks)]);
}

/** `sense` is what the last command left. */
export function answerPacket(packet: Uint8Array, disc: Disk, sense: Sense): Data | Sense {
  const view = new DataView(packet.buffer, packet.byteOffset);
  const blocks = Math.ceil(disc.size / BLOCK_BYTES);
  const [first, length] = [view.getUint32(2), view.getUint16(7)];
  const read = (count: number): Data | Sense =>
    first + count > blocks ? OUT_OF_RANGE : { offset: first * BLOCK_BYTES, bytes: count * BLOCK_BYTES };
  switch (packet[0] as Operation) {
    case Operation.TestUnitReady:
    case Operation.StartStopUnit:
    case Operation.PreventRemoval:
    case Operation.SetSpeed:
      return { bytes: 0 };
    case Operation.Seek:
      return read(0);
    case Operation.Read10:
      return read(length);
    case Operation.Read12:
      return read(view.getUint32(6));
    case Operation.ReadCd:
      if (packet[9] & ~0x10) throw new UnsupportedError("reading a CD's raw sectors");
      return read(packet[9] && view.getUint32(5) & 0xffffff);
    case Operation.RequestSense:
      return reply([0x70, 0, sense.key, ...zeros(4), 10, ...zeros(4), sense.code, ...zeros(5)], packet[4]);
    case Operation.Inquiry: {
      const names = new TextEncoder().encode(`LOOKASID${"CD-ROM".padEnd(16)}1.0 `);
      return packet[1] & 1 ? INVALID_FIELD : reply([5, 0x80, 0, 0x21, 31, 0, 0, 0, ...names], packet[4]);
    }
    case Operation.ReadCapacity:
      return reply([...bigEndian(blocks - 1, 4), ...bigEndian(BLOCK_BYTES, 4)], 8);
    case Operation.ReadToc: {
      const table = tableOfContents(packet, blocks);
      return table ? reply(table, length) : INVALID_FIELD;
    }
    case Operation.GetConfiguration: {
      const profiles = view.getUint16(2) === 0 ? [0, 0, 3, 4, 0, CD_ROM_PROFILE, 1, 0] : [];
      return reply(counted([0, 0, 0, CD_ROM_PROFILE, ...profiles], 4), length);
    }
    case Operation.GetEventStatus:
      // Only the class of media events is there, and it always says that the disc is present.
      if (!(packet[1] & 1)) return INVALID_FIELD;
      return reply(counted(packet[4] & 0x10 ? [4, 0x10, 0, 2, 0, 0] : [0x80, 0x10]), length);
    case Operation.ReadDiscInformation:
      // A finished disc of one session and one track.
      return reply(counted([0x0e, 1, 1, 1, 1, 0x20, ...zeros(26)]), length);
    case Operation.ModeSense: {
      const number = packet[2] & 0x3f;
      const pages = number === 0x3f ? Object.values(MODE_PAGES).flatMap((page) => page ?? []) : MODE_PAGES[number];
      return pages ? reply(counted([1, ...zeros(5), ...pages]), length) : INVALID_FIELD;
    }
    case Operation.MechanismStatus:
      return reply(zeros(8), view.getUint16(8));
    default:
      return INVALID_COMMAND;
  }
}
