// From a source line, or a function's name, to its code.
import { Attribute, Tag } from "./dwarf/constants.js";
import type { DebugInfo } from "./dwarf/debug-info.js";
import { withSlashes } from "./dwarf/lines.js";
import { rangesOf } from "./dwarf/lists.js";
import type { Entry } from "./dwarf/unit.js";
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

/** Every inlined call of the function with this name. */
export function inlinedCalls(info: DebugInfo, name: string): Entry[] {
  const calls: Entry[] = [];
  for (const unit of info.units) {
    const pending = [...new Set(info.functionsOf(unit).map(({ item }) => item))];
    for (let scope; (scope = pending.pop());) {
      if (scope.tag === Tag.InlinedSubroutine && scope.name === name) calls.push(scope);
      for (const child of scope.children) {
        if (child.tag === Tag.InlinedSubroutine || child.tag === Tag.LexicalBlock) pending.push(child);
      }
    }
  }
  return calls;
}
