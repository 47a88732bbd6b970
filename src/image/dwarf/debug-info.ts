import { unlessMalformed } from "../byte-reader.js";
import type { Image, SourceLine } from "../image.js";
import { byAddress, type Extent, rangeAt } from "../ranges.js";
import { CallFrames } from "./call-frames.js";
import { ASSEMBLY_LANGUAGE, Attribute, Tag } from "./constants.js";
import { type DebugSections, forEachUnit, unitAt } from "./forms.js";
import { KeptCode } from "./kept-code.js";
import { type LineTable, readLineTable } from "./lines.js";
import { type CodeRange, contains, rangesOf } from "./lists.js";
import { type Entry, Unit, type UnitContext } from "./unit.js";

interface Placed<Item> extends Extent {
  readonly item: Item;
}

interface Lines {
  /** The rows of the code that was kept, in the program's order. */
  readonly rows: readonly SourceLine[];
  /** Those that have code, by address. */
  readonly sorted: readonly SourceLine[];
  readonly pathOf: LineTable["pathOf"];
}

/** Rows past this are dropped. A Linux kernel has about half as many. */
const MOST_ROWS = 8_000_000;
export const DEEPEST_SCOPE = 200;
const NO_LINES: LineTable = { sequences: [], pathOf: () => undefined };

/** An ELF file's DWARF, by link address. A question reads only the unit that it concerns. */
export class DebugInfo implements UnitContext {
  private allUnits: Unit[] | undefined;
  private placedUnits: Placed<Unit>[] | undefined;
  private unplacedLines: SourceLine[] | undefined;
  private signatures: Map<bigint, Unit> | undefined;
  private keptCode: KeptCode | undefined;
  private frames: CallFrames | undefined;
  private readonly functions = new Map<Unit, Placed<Entry>[]>();
  private readonly statements = new Map<Unit, Set<bigint>>();
  private readonly tables = new Map<number, Lines>();
  private room = MOST_ROWS;

  constructor(
    readonly sections: DebugSections,
    private readonly image: () => Image,
  ) {}

  get units(): readonly Unit[] {
    return (this.allUnits ??= this.readUnits(".debug_info"));
  }

  get callFrames(): CallFrames {
    return (this.frames ??= new CallFrames(this.sections, this.image(), this.kept));
  }

  entryAt(offset: number): Entry | undefined {
    return this.units.findLast((unit) => unit.offset <= offset)?.entryAt(offset);
  }

  typeWithSignature(signature: bigint): Entry | undefined {
    this.signatures ??= new Map(
      [...this.units, ...this.readUnits(".debug_types")].map((unit) => [unit.definedType?.signature ?? 0n, unit]),
    );
    const unit = this.signatures.get(signature);
    return unit?.definedType && unit.entryAt(unit.definedType.offset);
  }

  unitAt(address: bigint): Unit | undefined {
    return rangeAt(this.unitsByAddress, address)?.item;
  }

  /** The function at an address, then each block and inlined call that holds it, outermost first. */
  scopesAt(address: bigint): Entry[] {
    const unit = this.unitAt(address);
    const scopes = [];
    let scope = unit && rangeAt(this.functionsOf(unit), address)?.item;
    for (; scope && scopes.length < DEEPEST_SCOPE; scope = innerScope(scope, address)) scopes.push(scope);
    return scopes;
  }

  /** Each piece of each function that has code, by address. */
  functionsOf(unit: Unit): readonly Placed<Entry>[] {
    let placed = this.functions.get(unit);
    if (!placed) {
      placed = [...declarations(unit.root)].flatMap((entry) =>
        entry.tag === Tag.Subprogram ? this.place(entry, entry) : [],
      );
      this.functions.set(unit, placed.sort(byAddress));
    }
    return placed;
  }

  lineAt(address: bigint): SourceLine | undefined {
    const unit = this.unitAt(address);
    if (unit) return rangeAt(this.linesOf(unit).sorted, address);
    if (!this.unplacedLines) {
      const placed = new Set(this.unitsByAddress.map(({ item }) => item.root.number(Attribute.StatementList)));
      this.unplacedLines = this.allLines(placed).filter(hasCode).sort(byAddress);
    }
    return rangeAt(this.unplacedLines, address);
  }

  /** Whether the compiler recommends stopping at an address. */
  startsStatement(address: bigint): boolean {
    const unit = this.unitAt(address);
    if (!unit) return false;
    let starts = this.statements.get(unit);
    if (!starts) {
      starts = new Set(this.linesOf(unit).rows.flatMap((row) => (row.statement ? row.address : [])));
      this.statements.set(unit, starts);
    }
    return starts.has(address);
  }

  linesOf({ root }: Unit): Lines {
    return this.table(root.number(Attribute.StatementList) ?? -1, root);
  }

  /** The rows of every table but those at the given offsets. */
  allLines(skipped = new Set<number | undefined>()): SourceLine[] {
    const roots = new Map(this.units.map(({ root }) => [root.number(Attribute.StatementList), root]));
    const tables: Lines[] = [];
    forEachUnit(this.sections(".debug_line"), ({ offset }) => {
      if (!skipped.has(offset)) tables.push(this.table(offset, roots.get(offset)));
    });
    return tables.flatMap(({ rows }) => rows);
  }

  private get kept(): KeptCode {
    return (this.keptCode ??= new KeptCode(this.image()));
  }

  private get unitsByAddress(): Placed<Unit>[] {
    return (this.placedUnits ??= this.units.flatMap((unit) => this.place(unit.root, unit)).sort(byAddress));
  }

  private readUnits(section: string): Unit[] {
    const units: Unit[] = [];
    forEachUnit(this.sections(section), (header) => units.push(new Unit(this, header, section === ".debug_types")));
    return units;
  }

  private place<Item>(entry: Entry, item: Item): Placed<Item>[] {
    const isAssembly = entry.unit.root.number(Attribute.Language) === ASSEMBLY_LANGUAGE;
    return rangesOf(entry)
      .filter(({ start, end }: CodeRange) => this.kept.includes(start, end, isAssembly))
      .map(({ start, end }) => ({ address: start, size: Number(end - start), item }));
  }

  private table(offset: number, root: Entry | undefined): Lines {
    const known = this.tables.get(offset);
    if (known) return known;
    const { sections } = this;
    const directory = root?.text(Attribute.CompilationDirectory) ?? "";
    const read = (): LineTable =>
      readLineTable(sections, unitAt(sections(".debug_line"), offset), directory, this.room);
    const { sequences, pathOf } = unlessMalformed(read) ?? NO_LINES;
    const isAssembly = (file: string): boolean =>
      root?.number(Attribute.Language) === ASSEMBLY_LANGUAGE || /\.(s|asm)$/i.test(file);
    const rows = sequences.flatMap((sequence) => {
      const [first, last] = [sequence[0], sequence[sequence.length - 1]];
      this.room -= sequence.length;
      return this.kept.includes(first.address, last.address + BigInt(last.size), isAssembly(first.file))
        ? sequence
        : [];
    });
    const lines = { rows, sorted: rows.filter(hasCode).sort(byAddress), pathOf };
    this.tables.set(offset, lines);
    return lines;
  }
}

function hasCode({ size }: SourceLine): boolean {
  return size > 0;
}

/** What a unit declares outside functions. Rust puts the code of methods inside their types. */
function* declarations(parent: Entry, depth = 0, seen = new Set<Entry>()): Generator<Entry> {
  for (const entry of parent.children) {
    // Damaged links between siblings can lead to one entry in many ways.
    if (seen.size === seen.add(entry).size) return;
    yield entry;
    const holdsMore = entry.tag === Tag.Namespace || (!entry.unit.isC && RECORDS.includes(entry.tag));
    if (holdsMore && depth < 16) yield* declarations(entry, depth + 1, seen);
  }
}

const RECORDS = [Tag.StructureType, Tag.ClassType, Tag.UnionType, Tag.EnumerationType];

/** A block with no addresses of its own may still hold some that have. */
function innerScope(scope: Entry, address: bigint, depth = 0): Entry | undefined {
  for (const child of scope.children) {
    if (child.tag !== Tag.LexicalBlock && child.tag !== Tag.InlinedSubroutine) continue;
    const ranges = rangesOf(child);
    if (ranges.some((range) => contains(range, address))) return child;
    const isTransparent = ranges.length === 0 && child.tag === Tag.LexicalBlock && depth < 8;
    const inner = isTransparent && innerScope(child, address, depth + 1);
    if (inner) return inner;
  }
  return undefined;
}
