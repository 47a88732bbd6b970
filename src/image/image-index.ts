import type { Image, ImageSymbol, SourceLine } from "./image.js";
import { byAddress, holds, rangeAt } from "./ranges.js";

/** A symbol with the addresses that it names. */
export interface NamedRange {
  readonly name: string;
  readonly address: bigint;
  readonly size: number;
}

export interface SymbolRange extends NamedRange {
  readonly symbol: ImageSymbol;
}

/** How far a symbol of unknown size reaches when no section bounds it, as in a System.map. */
const LONGEST_REACH = 1 << 20;

/** Among symbols at one address: a function before a label, and a programmer's name before a linker's `__start`. */
function merit({ name, kind, global }: ImageSymbol): number {
  const linkers = /^__|^_(e|s|end|text|edata|stack|data|bss)(text|data|bss)?$/.test(name);
  return (kind === "label" ? 0 : 4) + (linkers ? 0 : 2) + (global ? 1 : 0);
}

/** One image's symbols and lines by their link addresses, each indexed when first wanted. */
export class ImageIndex {
  private ranges?: { sized: SymbolRange[]; all: SymbolRange[] };
  private allLines?: readonly SourceLine[];
  private sortedLines?: SourceLine[];
  private byName?: Map<string, ImageSymbol>;

  constructor(readonly image: Image) {}

  /** Each sequence's rows are in the program's order. */
  get lines(): readonly SourceLine[] {
    return (this.allLines ??= this.image.readLines());
  }

  lineAt(address: bigint): SourceLine | undefined {
    const { debugInfo } = this.image;
    if (debugInfo) return debugInfo.lineAt(address);
    return rangeAt((this.sortedLines ??= this.lines.toSorted(byAddress)), address);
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
  symbolAt(address: bigint): SymbolRange | undefined {
    this.ranges ??= this.indexSymbols();
    return rangeAt(this.ranges.sized, address) ?? rangeAt(this.ranges.all, address);
  }

  /** Where what was linked at an address is now. */
  moved(address: bigint): bigint {
    const { movedBy } = this.image;
    return movedBy ? this.wrapped(address + movedBy) : address;
  }

  /** The address that the linker knew, for one where the code was loaded or moved, or which ELF32 had to cut short. */
  linkAddress(address: bigint): bigint {
    const { segments, bits, movedBy } = this.image;
    if (movedBy) return this.wrapped(address - movedBy);
    for (const candidate of bits === 32 && address >> 31n === 0x1ffffffffn ? [address & 0xffffffffn] : [address]) {
      if (segments.some(({ virtualAddress, size }) => holds(virtualAddress, size, candidate))) return candidate;
    }
    const loaded = segments.find(({ physicalAddress, size }) => holds(physicalAddress, size, address));
    return loaded ? address - loaded.physicalAddress + loaded.virtualAddress : address;
  }

  /** Whether a link address lies in the image's memory. */
  holds(address: bigint): boolean {
    return this.image.segments.some(({ virtualAddress, size }) => holds(virtualAddress, size, address));
  }

  private wrapped(address: bigint): bigint {
    return BigInt.asUintN(this.image.architecture === "arm" ? 32 : 64, address);
  }

  private indexSymbols(): { sized: SymbolRange[]; all: SymbolRange[] } {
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
    const all = symbols
      .filter(({ kind, name }) => kind !== "constant" && kind !== "mapping" && !name.startsWith(".L"))
      .map((symbol) => {
        const address = this.addressOf(symbol);
        return { symbol, name: symbol.name, address, size: symbol.size || reach(address) };
      })
      .sort((first, second) => byAddress(first, second) || merit(first.symbol) - merit(second.symbol));
    return { all, sized: all.filter(({ symbol }) => symbol.size > 0) };
  }
}
