/** The data of IDENTIFY DEVICE and IDENTIFY PACKET DEVICE: ATA/ATAPI-6, tables 27 and 29. */

export interface Identity {
  readonly model: string;
  /** The drive's place, from 0. */
  readonly place: number;
  /** As SET FEATURES takes it. */
  readonly dmaMode: number;
  /** By number. Where there is a list, it goes on in the words that follow. */
  readonly words: Readonly<Record<number, number | readonly number[]>>;
}

const CHECKSUM_SIGNATURE = 0xa5;

/** The low word comes first. */
export function wordsOf(value: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => Math.floor(value / 2 ** (16 * index)) % 0x10000);
}

/** The first character of each pair is in the high byte. */
function textWords(text: string, count: number): number[] {
  const padded = text.padEnd(2 * count);
  return Array.from({ length: count }, (_, at) => (padded.charCodeAt(2 * at) << 8) | padded.charCodeAt(2 * at + 1));
}

export function identify({ model, place, dmaMode, words: own }: Identity): Uint8Array {
  const selected = (kind: number): number => ((dmaMode & ~7) === kind ? 0x100 << (dmaMode & 7) : 0);
  const fields: Identity["words"] = {
    10: textWords(`LK0000${place + 1}`, 10),
    23: textWords("1.0", 4),
    27: textWords(model, 20),
    // DMA, LBA and IORDY; words 54 to 58, 64 to 70 and 88 are valid.
    49: [0x0b00, 0x4000, 0x200, 0x200, 7],
    // Multiword DMA 0 to 2, PIO 3 and 4, and their cycle times.
    63: [7 | selected(0x20), 3, 120, 120, 120, 120],
    // ATA/ATAPI-4 to 7.
    80: 0xf0,
    88: 0x3f | selected(0x40),
    ...own,
    255: CHECKSUM_SIGNATURE,
  };
  const words = new Uint16Array(256);
  for (const [number, value] of Object.entries(fields)) words.set([value].flat(), Number(number));
  const bytes = new Uint8Array(words.buffer);
  bytes[511] = -bytes.reduce((sum, byte) => sum + byte, 0);
  return bytes;
}
