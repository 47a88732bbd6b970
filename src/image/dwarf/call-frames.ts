// Call frame information (6.4), from .debug_frame and from .eh_frame, which the Linux Standard Base defines.
import { ByteReader, MalformedData, unlessMalformed } from "../byte-reader.js";
import type { Image } from "../image.js";
import { byAddress, type Extent, rangeAt } from "../ranges.js";
import type { DebugSections } from "./forms.js";
import { type CommonEntry, type FrameRules, runFrameProgram } from "./frame-rules.js";
import type { KeptCode } from "./kept-code.js";

/** A frame description entry. */
interface Description extends Extent {
  readonly common: CommonEntry;
  readonly program: Uint8Array;
}

interface FrameSection {
  readonly bytes: Uint8Array;
  /** Only .eh_frame has one. */
  readonly address?: bigint;
}

const PC_RELATIVE = 0x10;
/** By the low three bits of a pointer's encoding; bit 3 makes it signed. */
const POINTER_SIZES = [undefined, undefined, 2, 4, 8];

export class CallFrames {
  private readonly descriptions: Description[];
  private readonly addressSize: number;

  constructor(sections: DebugSections, image: Image, kept: KeptCode) {
    this.addressSize = image.bits / 8;
    const loaded = image.sections.filter(({ name }) => name === ".eh_frame").slice(0, 1);
    this.descriptions = [...loaded, { bytes: sections(".debug_frame") }]
      .flatMap((section) => this.readSection(section))
      .filter(({ address, size }) => kept.includes(address, address + BigInt(size), false))
      .sort(byAddress);
  }

  /** How to find the caller's registers when the code is at an address. */
  rulesAt(address: bigint): FrameRules | undefined {
    const found = rangeAt(this.descriptions, address);
    return (
      found && unlessMalformed(() => runFrameProgram(found.common, found.program, Number(address - found.address)))
    );
  }

  private readSection(section: FrameSection): Description[] {
    const descriptions: Description[] = [];
    const commons = new Map<number, CommonEntry | undefined>();
    for (let offset = 0; section.bytes.length - offset >= 12;) {
      const record = unlessMalformed(() => readRecord(section, offset));
      const start = offset;
      offset = record ? record.reader.offset + record.reader.remaining : offset + 4;
      if (!record) continue;
      const { reader, commonAt } = record;
      unlessMalformed(() => {
        if (commonAt === undefined) return void commons.set(start, this.readCommon(section, reader));
        const common = commons.get(commonAt);
        if (!common) return;
        const address = readPointer(section, reader, common.pointerEncoding, common.addressSize);
        const size = Number(readPointer(section, reader, common.pointerEncoding & 7, common.addressSize));
        if (common.isAugmented) reader.skip(reader.leb128());
        descriptions.push({ address, size, common, program: reader.bytes(reader.remaining) });
      });
    }
    return descriptions;
  }

  private readCommon(section: FrameSection, reader: ByteReader): CommonEntry | undefined {
    const [version, augmentation] = [reader.u8(), reader.string()];
    const isAugmented = augmentation.startsWith("z");
    if (augmentation !== "" && augmentation !== "S" && !isAugmented) return undefined;
    const addressSize = version >= 4 ? reader.bytes(2)[0] : this.addressSize;
    const [codeAlignment, dataAlignment] = [reader.leb128(), reader.leb128(true)];
    const returnColumn = version === 1 ? reader.u8() : reader.leb128();
    const data = new ByteReader(reader.bytes(isAugmented ? reader.leb128() : 0));
    let pointerEncoding = 0;
    for (const letter of augmentation) {
      if (letter === "R") pointerEncoding = data.u8();
      if (letter === "L") data.u8();
      if (letter === "P") readPointer(section, data, data.u8(), addressSize);
    }
    const program = reader.bytes(reader.remaining);
    return { addressSize, codeAlignment, dataAlignment, returnColumn, pointerEncoding, isAugmented, program };
  }
}

/** A reader for the rest of a record, and where its common entry is unless it is one itself. */
function readRecord({ bytes, address }: FrameSection, offset: number): { reader: ByteReader; commonAt?: number } {
  const start = new ByteReader(bytes, offset);
  const shortLength = start.u32();
  const isWide = shortLength === 0xffffffff;
  const length = isWide ? start.length(8) : shortLength;
  const reader = new ByteReader(bytes.subarray(0, start.offset + length), start.offset);
  const id = reader.length(isWide && address === undefined ? 8 : 4);
  if (address !== undefined) return { reader, commonAt: id === 0 ? undefined : start.offset - id };
  return { reader, commonAt: id >= 0xffffffff ? undefined : id };
}

function readPointer(
  { address = 0n }: FrameSection,
  reader: ByteReader,
  encoding: number,
  addressSize: number,
): bigint {
  const base = (encoding & 0x70) === PC_RELATIVE ? address + BigInt(reader.offset) : 0n;
  const [format, signed] = [encoding & 7, (encoding & 8) !== 0];
  if (addressSize !== 4 && addressSize !== 8) throw new MalformedData("it has a strange address size");
  if (format === 1) return BigInt.asUintN(8 * addressSize, base + reader.wideLeb128(signed));
  const size = POINTER_SIZES.at(format) ?? addressSize;
  const value = size === 2 ? BigInt(reader.u16()) : reader.address(size);
  return BigInt.asUintN(8 * addressSize, base + (signed ? BigInt.asIntN(8 * size, value) : value));
}
