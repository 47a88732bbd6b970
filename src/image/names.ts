import { hex } from "../common/format.js";
import type { Image, ImageSymbol, SourceLine } from "./image.js";

/** A symbol with the addresses that it names. */
export interface NamedRange {
  readonly name: string;
  readonly address: bigint;
  readonly size: number;
}

/** How far a symbol of unknown size reaches when no section bounds it, as in a System.map. */
const LONGEST_REACH = 1 << 20;

function byAddress(first: { address: bigint }, second: { address: bigint }): number {
  return first.address < second.address ? -1 : first.address > second.address ? 1 : 0;
}

function holds(start: bigint, size: number, address: bigint): boolean {
  return address >= start && address - start < size;
}

/** The last of the sorted ranges that starts at or below the address, if it reaches that far. */
function rangeAt<Range extends { address: bigint; size: number }>(ranges: Range[], address: bigint): Range | undefined {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return low > 0 && holds(ranges[low - 1].address, ranges[low - 1].size, address) ? ranges[low - 1] : undefined;
}

/** Among symbols at one address: a function before a label, and a programmer's name before a linker's `__start`. */
function merit({ name, kind, global }: ImageSymbol): number {
  const linkers = /^__|^_(e|s|end|text|edata|stack|data|bss)(text|data|bss)?$/.test(name);
  return (kind === "label" ? 0 : 4) + (linkers ? 0 : 2) + (global ? 1 : 0);
}

/** One image's symbols and lines, each indexed when first wanted. */
class ImageIndex {
  private ranges?: { sized: NamedRange[]; all: NamedRange[] };
  private sortedLines?: SourceLine[];
  private byName?: Map<string, ImageSymbol>;

  constructor(readonly image: Image) {}

  get lines(): SourceLine[] {
    return (this.sortedLines ??= this.image.readLines().toSorted(byAddress));
  }

  addressOf({ kind, value }: ImageSymbol): bigint {
    return kind === "function" && this.image.architecture === "arm" ? value & ~1n : value;
  }

  symbolNamed(name: string): ImageSymbol | undefined {
    if (!this.byName) {
      this.byName = new Map();
      for (const symbol of this.image.symbols) {
        if (symbol.global || !this.byName.has(symbol.name)) this.byName.set(symbol.name, symbol);
      }
    }
    return this.byName.get(name);
  }

  /** As in GDB, a function that holds the address wins over a nearer label inside it. */
  symbolAt(address: bigint): NamedRange | undefined {
    this.ranges ??= this.indexSymbols();
    return rangeAt(this.ranges.sized, address) ?? rangeAt(this.ranges.all, address);
  }

  /** The address that the linker knew, for one where the code was loaded or which an ELF32 file had to cut short. */
  linkAddress(address: bigint): bigint {
    const { segments, bits } = this.image;
    for (const candidate of bits === 32 && address >> 31n === 0x1ffffffffn ? [address & 0xffffffffn] : [address]) {
      if (segments.some(({ virtualAddress, size }) => holds(virtualAddress, size, candidate))) return candidate;
    }
    const loaded = segments.find(({ physicalAddress, size }) => holds(physicalAddress, size, address));
    return loaded ? address - loaded.physicalAddress + loaded.virtualAddress : address;
  }

  private indexSymbols(): { sized: NamedRange[]; all: NamedRange[] } {
    const { symbols, sections, segments } = this.image;
    const extents = sections.length
      ? sections.toSorted(byAddress)
      : segments.map(({ virtualAddress, size }) => ({ address: virtualAddress, size })).sort(byAddress);
    const reach = (address: bigint): number => {
      const extent = rangeAt(extents, address);
      if (extent) return extent.size - Number(address - extent.address);
      return extents.length > 0 ? 1 : LONGEST_REACH;
    };
    // The best name at an address goes last, where the search finds it.
    const sorted = symbols
      .filter(({ kind, name }) => kind !== "constant" && kind !== "mapping" && !name.startsWith(".L"))
      .map((symbol) => ({ symbol, address: this.addressOf(symbol) }))
      .sort((first, second) => byAddress(first, second) || merit(first.symbol) - merit(second.symbol));
    const all = sorted.map(({ symbol: { name, size }, address }) => ({ name, address, size: size || reach(address) }));
    return { all, sized: all.filter((_, index) => sorted[index].symbol.size > 0) };
  }
}

/** Names for addresses and addresses for names. A kernel linked high and loaded low has its names at both. */
export class Names {
  private readonly indexes: ImageIndex[];

  /** Earlier images win. */
  constructor(images: readonly Image[]) {
    this.indexes = images.map((image) => new ImageIndex(image));
  }

  /** A symbol's address, without the Thumb bit, or a constant's value. */
  addressOf(name: string): bigint | undefined {
    return this.search((index) => {
      const symbol = index.symbolNamed(name);
      return symbol && index.addressOf(symbol);
    });
  }

  symbolNamed(name: string): ImageSymbol | undefined {
    return this.search((index) => index.symbolNamed(name));
  }

  /** The symbol that holds the address, placed where the address is: at its link address or its load address. */
  rangeAt(address: bigint): NamedRange | undefined {
    return this.search((index) => {
      const linked = index.linkAddress(address);
      const range = index.symbolAt(linked);
      return range && { ...range, address: range.address + address - linked };
    });
  }

  /** Such as `copy_page+0x8`. */
  symbolAt(address: bigint): string | undefined {
    const range = this.rangeAt(address);
    return range && (range.address === address ? range.name : `${range.name}+${hex(address - range.address)}`);
  }

  lineAt(address: bigint): SourceLine | undefined {
    return this.search((index) => rangeAt(index.lines, index.linkAddress(address)));
  }

  /** Such as `vm.c:41`. */
  sourceAt(address: bigint): string | undefined {
    const row = this.lineAt(address);
    return row && `${row.file.replace(/^.*[/\\]/s, "")}:${row.line}`;
  }

  /** Where the code of a line starts, or of the next line that has any. `file` is the end of a path. */
  addressOfLine(file: string, line: number): bigint | undefined {
    return this.search((index) => {
      let best: SourceLine | undefined;
      for (const row of index.lines) {
        const nearer = row.line >= line && (!best || row.line < best.line);
        if (nearer && (row.file === file || row.file.endsWith(`/${file}`))) best = row;
      }
      return best?.address;
    });
  }

  /** The address, and the one where the same byte was loaded if that is another. */
  withLoadAddress(address: bigint): bigint[] {
    const loaded = this.search(({ image }) => {
      const segment = image.segments.find(({ virtualAddress, size }) => holds(virtualAddress, size, address));
      return segment && address - segment.virtualAddress + segment.physicalAddress;
    });
    return loaded === undefined || loaded === address ? [address] : [address, loaded];
  }

  /** Every symbol's name, for completion. */
  list(): string[] {
    const symbols = this.indexes.flatMap(({ image }) => image.symbols);
    return [...new Set(symbols.filter(({ kind }) => kind !== "mapping").map(({ name }) => name))];
  }

  private search<Result>(find: (index: ImageIndex) => Result | undefined): Result | undefined {
    for (const index of this.indexes) {
      const result = find(index);
      if (result !== undefined) return result;
    }
    return undefined;
  }
}
