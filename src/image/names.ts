import { hex } from "../common/format.js";
import { Attribute, Tag } from "./dwarf/constants.js";
import type { DebugInfo } from "./dwarf/debug-info.js";
import { rangesOf } from "./dwarf/lists.js";
import type { Entry } from "./dwarf/unit.js";
import { ImageIndex, type NamedRange, type SymbolRange } from "./image-index.js";
import type { Image, ImageSymbol, SourceLine } from "./image.js";
import { entryOf, firstCodeOfLine, inlinedCalls, rowsOfLine, startsOfLine } from "./line-search.js";
import { type Extent, holds } from "./ranges.js";

export type { NamedRange };

/** A function that an instruction belongs to. */
export interface NamedFunction {
  /** Such as `remap` or `mm::Space::unmap`. */
  readonly function?: string;
  /** Such as `remap+0x10`. An inlined function has no offset. */
  readonly symbol?: string;
  /** Such as `vm.c:29`. Outside an inlined call, it is the line of that call. */
  readonly source?: string;
  readonly inlined: boolean;
}

export type FileLine = Pick<SourceLine, "file" | "directory" | "line">;

/** An image's DWARF, and an address as that knows it. */
export interface DebugPlace {
  readonly info: DebugInfo;
  readonly address: bigint;
  /** Where the image's other link addresses are now. */
  relocate(address: bigint): bigint;
}

/** A C++ or Rust name as its programmer wrote it, without parameters. Any other name is returned as it is. */
export type Demangle = (name: string) => string;

/** What GCC and Clang add to the name of a function's specialised copy, or of a part that they split off. */
const CLONE_SUFFIX = /(\.(constprop|isra|part|cold|lto_priv|llvm|localalias)(\.\d+)?)+$/;

export function sourceText({ file, line }: FileLine): string {
  return `${file.replace(/^.*[/\\]/s, "")}:${line}`;
}

/** Where an inlined function was called. */
export function callSiteOf(info: DebugInfo, call: Entry): FileLine | undefined {
  const file = info.linesOf(call.unit).pathOf(call.number(Attribute.CallFile) ?? -1);
  const line = call.number(Attribute.CallLine);
  return file && line ? { file, directory: call.unit.root.text(Attribute.CompilationDirectory), line } : undefined;
}

/** Names for addresses and addresses for names. A kernel linked high and loaded low has its names at both. */
export class Names {
  private readonly indexes: ImageIndex[];
  private demangled: Map<string, string> | undefined;

  /** Earlier images win. */
  constructor(
    images: readonly Image[],
    readonly demangle: Demangle = (name) => name,
  ) {
    this.indexes = images.map((image) => new ImageIndex(image));
  }

  /** Lets each image that was given no offset follow its code, if `find` can tell how far that has moved. */
  follow(find: (image: Image) => bigint | undefined): void {
    this.indexes.forEach(({ image }, position) => {
      const movedBy = image.movedBy === undefined ? find(image) : undefined;
      if (movedBy) this.indexes[position] = new ImageIndex(Object.create(image, { movedBy: { value: movedBy } }));
    });
  }

  /** A symbol's address, without the Thumb bit, or a constant's value. */
  addressOf(name: string): bigint | undefined {
    return this.searchName(name, (index, symbol) => {
      return symbol.kind === "constant" ? symbol.value : index.moved(index.addressOf(symbol));
    });
  }

  symbolNamed(name: string): ImageSymbol | undefined {
    return this.searchName(name, (index, symbol) => {
      return symbol.kind === "constant" ? symbol : { ...symbol, value: index.moved(symbol.value) };
    });
  }

  /** The symbol that holds the address, placed where the address is: at its link address or its load address. */
  rangeAt(address: bigint): NamedRange | undefined {
    const range = this.placedSymbol(address);
    return range && { name: this.demangle(range.name), address: range.address, size: range.size };
  }

  /** Where the code that holds an address is entered, as far as the symbols tell. A mere label is not `isSized`. */
  functionAt(address: bigint): { readonly address: bigint; readonly isSized: boolean } | undefined {
    const range = this.placedSymbol(address);
    if (!range) return undefined;
    // GCC moves a function's unlikely blocks to a symbol of their own.
    const whole = /\.cold(\.\d+)?$/.test(range.name) ? this.addressOf(range.name.split(".cold")[0]) : undefined;
    return { address: whole ?? range.address, isSized: range.symbol.size > 0 };
  }

  /** Such as `copy_page+0x8`. */
  symbolAt(address: bigint): string | undefined {
    const range = this.rangeAt(address);
    return range && (range.address === address ? range.name : `${range.name}+${hex(address - range.address)}`);
  }

  lineAt(address: bigint): SourceLine | undefined {
    return this.search((index) => index.lineAt(index.linkAddress(address)));
  }

  /** Such as `vm.c:41`. */
  sourceAt(address: bigint): string | undefined {
    const row = this.lineAt(address);
    return row && sourceText(row);
  }

  /** The inlined functions at an address, innermost first, and last the real one. `within` is a byte of the instruction. */
  functionsAt(address: bigint, within = address): NamedFunction[] {
    const debug = this.debugInfoAt(within);
    const calls = debug?.info.scopesAt(debug.address).filter(({ tag }) => tag === Tag.InlinedSubroutine) ?? [];
    const functions: NamedFunction[] = [];
    let line: FileLine | undefined = this.lineAt(within);
    const add = (name: string | undefined, symbol: string | undefined, inlined: boolean): void => {
      functions.push({ ...(name && { function: name, symbol }), ...(line && { source: sourceText(line) }), inlined });
    };
    for (const call of calls.reverse()) {
      add(this.nameOf(call), this.nameOf(call), true);
      line = debug && callSiteOf(debug.info, call);
    }
    add(this.rangeAt(address)?.name.replace(CLONE_SUFFIX, ""), this.symbolAt(address), false);
    return functions;
  }

  /** What a function or a variable of the DWARF is called. */
  nameOf(entry: Entry): string | undefined {
    const { linkageName, name } = entry;
    const demangled = linkageName && this.demangle(linkageName);
    return demangled && demangled !== linkageName ? demangled : (name ?? linkageName);
  }

  /** The DWARF of the image that holds an address. */
  debugInfoAt(address: bigint): DebugPlace | undefined {
    const candidates = this.indexes.flatMap((index) => {
      const [info, linked] = [index.image.debugInfo, index.linkAddress(address)];
      if (!info || !index.holds(linked)) return [];
      // Code that runs at its load address finds its data at theirs.
      const relocate = (other: bigint): bigint =>
        index.moved(linked) === address ? index.moved(other) : (this.withLoadAddress(other).at(-1) ?? other);
      return [{ info, address: linked, relocate }];
    });
    return candidates.find(({ info }) => info.units.length > 0) ?? candidates.at(0);
  }

  /** Every image's DWARF. */
  allDebugInfo(): Omit<DebugPlace, "address">[] {
    return this.indexes.flatMap((index) => {
      const info = index.image.debugInfo;
      return info ? [{ info, relocate: (address: bigint) => index.moved(address) }] : [];
    });
  }

  /** Where the code of a line starts, or of the next line that has any. `file` is the end of a path. */
  addressOfLine(file: string, line: number): bigint | undefined {
    return this.search((index) => {
      const address = firstCodeOfLine(index, file, line);
      return address === undefined ? undefined : index.moved(address);
    });
  }

  /** Where the compiler says that a line's statement starts, in every function and every inlined copy that has it. */
  addressesOfLine(file: string, line: number): bigint[] {
    return this.indexes.flatMap((index) => startsOfLine(index, file, line).map((start) => index.moved(start)));
  }

  /** The first line that has code in the file whose path ends so. */
  fileNamed(file: string): FileLine | undefined {
    return this.search((index) => rowsOfLine(index, file, 0).at(0));
  }

  /** All the code that came from a line, with that of the functions that were inlined at it. */
  codeOfLine(file: string, line: number): (address: bigint) => boolean {
    const rows = this.indexes.flatMap((index) => rowsOfLine(index, file, line));
    const lines = new Set(rows.map((row) => `${row.file}:${row.line}`));
    const isIt = (place: FileLine | undefined): boolean =>
      place !== undefined && lines.has(`${place.file}:${place.line}`);
    return (address) => {
      const debug = this.debugInfoAt(address);
      const calls = debug?.info.scopesAt(debug.address).map((scope) => callSiteOf(debug.info, scope)) ?? [];
      return isIt(this.lineAt(address)) || calls.some(isIt);
    };
  }

  /** Each place where a function was inlined: its first instruction, and all its code. */
  inlinedCopies(name: string): { readonly entry: bigint; readonly ranges: readonly Extent[] }[] {
    return this.allDebugInfo().flatMap(({ info, relocate }) =>
      inlinedCalls(info, name.replace(/^.*::/, "")).flatMap((call) => {
        const entry = name.includes("::") && this.nameOf(call) !== name ? undefined : entryOf(call);
        const ranges = rangesOf(call).map(({ start, end }) => ({
          address: relocate(start),
          size: Number(end - start),
        }));
        return entry === undefined ? [] : [{ entry: relocate(entry), ranges }];
      }),
    );
  }

  /** The address, and the one where the same byte was loaded if that is another. */
  withLoadAddress(address: bigint): bigint[] {
    const loaded = this.search(({ image }) => {
      const segment = image.segments.find(({ virtualAddress, size }) => holds(virtualAddress, size, address));
      return segment && !image.movedBy ? address - segment.virtualAddress + segment.physicalAddress : undefined;
    });
    return loaded === undefined || loaded === address ? [address] : [address, loaded];
  }

  /** Every address at which the code at an address may run: as linked, as loaded, and as moved. */
  copiesOf(address: bigint): bigint[] {
    const name = this.placedSymbol(address)?.name;
    const moved = this.indexes.filter((index) => index.image.movedBy && name && index.symbolAt(address)?.name === name);
    return [...new Set([...this.withLoadAddress(address), ...moved.map((index) => index.moved(address))])];
  }

  /** Every symbol's name, for completion. */
  list(): string[] {
    const symbols = this.indexes.flatMap(({ image }) => image.symbols);
    return [...new Set(symbols.filter(({ kind }) => kind !== "mapping").map(({ name }) => this.demangle(name)))];
  }

  private placedSymbol(address: bigint): SymbolRange | undefined {
    return this.search((index) => {
      const linked = index.linkAddress(address);
      const range = index.symbolAt(linked);
      return range && { ...range, address: range.address + address - linked };
    });
  }

  private searchName<Result>(
    name: string,
    use: (index: ImageIndex, symbol: ImageSymbol) => Result,
  ): Result | undefined {
    const find = (wanted: string | undefined): Result | undefined =>
      this.search((index) => {
        const symbol = wanted === undefined ? undefined : index.symbolNamed(wanted);
        return symbol && use(index, symbol);
      });
    return find(name) ?? find((this.demangled ??= this.indexDemangled()).get(name));
  }

  private indexDemangled(): Map<string, string> {
    const mangled = this.indexes.flatMap(({ image }) => image.symbols.filter(({ name }) => /^_[ZR]/.test(name)));
    return new Map(mangled.reverse().map(({ name }) => [this.demangle(name), name]));
  }

  private search<Result>(find: (index: ImageIndex) => Result | undefined): Result | undefined {
    for (const index of this.indexes) {
      const result = find(index);
      if (result !== undefined) return result;
    }
    return undefined;
  }
}
