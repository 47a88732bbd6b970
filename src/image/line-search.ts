// From a source line, or a function's name, to its code.
import { Attribute, Tag } from "./dwarf/constants.js";
import { type DebugInfo, DEEPEST_SCOPE } from "./dwarf/debug-info.js";
import { withSlashes } from "./dwarf/lines.js";
import { rangesOf } from "./dwarf/lists.js";
import type { Entry, Unit } from "./dwarf/unit.js";
import type { ImageIndex } from "./image-index.js";
import type { SourceLine } from "./image.js";

/** Whether `file` is the end of the row's path. */
function isInFile(row: SourceLine, file: string): boolean {
  if (row.file === file || row.file.endsWith(`/${file}`)) return true;
  return file.endsWith(row.file) && `/${row.directory}/${row.file}`.endsWith(`/${file}`);
}

/** The rows of a line, or of the next line that has any. */
export function rowsOfLine(index: ImageIndex, path: string, line: number): SourceLine[] {
  const file = withSlashes(path);
  const later = index.lines.filter((row) => row.line >= line && isInFile(row, file));
  const nearest = later.reduce((least, row) => (row.statement === false ? least : Math.min(least, row.line)), Infinity);
  return later.filter((row) => row.line === nearest);
}

/** The first instruction that came from a line, or from the next line that has any. */
export function firstCodeOfLine(index: ImageIndex, path: string, line: number): bigint | undefined {
  const file = withSlashes(path);
  let best: SourceLine | undefined;
  for (const row of index.lines) {
    const isNearer = !best || row.line < best.line || (row.line === best.line && row.address < best.address);
    if (row.size > 0 && row.line >= line && isNearer && isInFile(row, file)) best = row;
  }
  return best?.address;
}

/** Where a line starts in each function, and in each inlined copy, that has code for it. Lowest first. */
export function startsOfLine(index: ImageIndex, path: string, line: number): bigint[] {
  const starts = new Map<unknown, bigint>();
  for (const { address, statement } of rowsOfLine(index, path, line)) {
    if (statement === false) continue;
    const scope = index.image.debugInfo?.scopesAt(address).findLast(({ tag }) => tag !== Tag.LexicalBlock);
    // Each use of an assembler's macro is a copy too.
    const copy = scope ?? address;
    const known = starts.get(copy);
    if (known === undefined || address < known) starts.set(copy, address);
  }
  return [...new Set(starts.values())].sort((first, second) => (first < second ? -1 : 1));
}

/** The first instruction of a function or of an inlined call. */
export function entryOf(scope: Entry): bigint | undefined {
  return scope.address(Attribute.EntryPc) ?? rangesOf(scope).find(({ start, end }) => end > start)?.start;
}

/** Every inlined call of the functions with this name. Only a unit that declares one is read in full. */
export function inlinedCalls(info: DebugInfo, name: string): Entry[] {
  const declares = ({ root, isC }: Unit): boolean => {
    for (const entry of isC ? root.scanChildren() : [])
      if (entry.has(Attribute.Inline) && entry.name === name) return true;
    return !isC;
  };
  const declaring = info.units.filter(declares);
  // Link-time optimisation keeps the declarations and the code in different units.
  const isApart = declaring.some((unit) => unit.isC && info.functionsOf(unit).length === 0);
  return (isApart ? info.units : declaring)
    .flatMap((unit) => [...new Set(info.functionsOf(unit).map(({ item }) => item))])
    .flatMap(entriesWithin)
    .filter((entry) => entry.tag === Tag.InlinedSubroutine && entry.name === name);
}

/** What a function holds, with all that is in its blocks and its inlined calls. */
export function entriesWithin(subprogram: Entry): Entry[] {
  const found = new Set<Entry>();
  for (let [scopes, depth] = [[subprogram], 0]; scopes.length > 0 && depth < DEEPEST_SCOPE; depth++) {
    const fresh = scopes.flatMap(({ children }) => children.filter((child) => found.size < found.add(child).size));
    scopes = fresh.filter(({ tag }) => tag === Tag.InlinedSubroutine || tag === Tag.LexicalBlock);
  }
  return [...found];
}
