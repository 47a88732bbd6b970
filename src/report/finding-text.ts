import { printable } from "../common/printable.js";
import type { FindingReport, NoteReport } from "./json.js";
import type { StackEntry } from "./locator.js";
import { callerLines, shortened } from "./stack-text.js";
import { grouped, type Painter } from "./style.js";

/** A longer name pushes its own row to the right, and not the others too. */
const WIDEST_COLUMN = 40;
const SHOWN_CALLERS = { blamed: 8, other: 3, brief: 3 };

/** Rows with their labels, symbols, source lines and texts in columns. */
export function noteLines(notes: readonly NoteReport[], paint: Painter): string[] {
  const rows = notes.map(({ label, pc, symbol, source = "" }) => {
    return [label, symbol ?? (pc ? `VA ${pc}` : ""), source].map((cell) => printable(cell));
  });
  const widths = [0, 1, 2].map((column) => {
    return rows.reduce((width, row) => Math.min(Math.max(width, row[column].length), WIDEST_COLUMN), 0);
  });
  const pad = (cell: string, column: number): string => {
    return widths[column] === 0 ? "" : " ".repeat(Math.max(widths[column] - cell.length, 0) + (column === 0 ? 2 : 3));
  };
  const indent = `  ${pad("", 0)}`;
  return notes.flatMap(({ pc, text, details = [] }, index) => {
    const [label, name, source] = rows[index];
    const place = pc ? paint("name", name) + pad(name, 1) + paint("dim", source) + pad(source, 2) : "";
    const lines = [...(text?.split("\n") ?? (pc ? [""] : [])), ...details].map((line) => paint("plain", line));
    const first = `  ${paint("label", label)}${pad(label, 0)}${place}${lines[0] ?? ""}`;
    return [first.trimEnd(), ...lines.slice(1).map((line) => indent + line)];
  });
}

export interface EntryOptions {
  /** Shows every caller. */
  readonly verbose?: boolean;
  /** What to say below the access, in place of the finding's own count. */
  readonly uses?: string;
}

/** A finding in full, with no final line end. */
export function findingText(finding: FindingReport, paint: Painter, options: EntryOptions = {}): string {
  const { fix } = finding;
  const parts = [
    headline(finding, paint, options),
    noteLines(withCallers(finding, options), paint).join("\n"),
    fix &&
      `  ${paint("good", "fix:")} ${fix
        .split("\n")
        .map((line) => paint("plain", line))
        .join("\n       ")}`,
  ];
  return parts.filter(Boolean).join("\n\n");
}

/** A finding in a few lines: what it is, and whom it blames. */
export function briefText(finding: FindingReport, paint: Painter): string {
  const blamed = finding.origin ?? finding.access;
  const note = finding.notes.find(({ pc }) => pc === blamed?.pc);
  const rows = note ? [withStack({ ...note, details: [] }, blamed?.stack, SHOWN_CALLERS.brief)] : [];
  return [headline(finding, paint, { uses: "" }), ...noteLines(rows, paint)].join("\n");
}

/** The row with its callers as its first details. It names the innermost function, even one that was inlined. */
export function withStack(note: NoteReport, stack: readonly StackEntry[] | undefined, most: number): NoteReport {
  if (stack === undefined) return note;
  const details = [...callerLines(stack, most), ...(note.details ?? [])];
  const symbol = stack[0].inlined ? stack[0].symbol : note.symbol;
  return { ...note, symbol: symbol && shortened(symbol), details };
}

function headline(finding: FindingReport, paint: Painter, { uses }: EntryOptions): string {
  const { kind, rule, severity, message, count, uncounted } = finding;
  const tag = `${finding.suppressed ? "suppressed" : severity}[${rule ? `${kind}:${rule}` : kind}]`;
  const times =
    count > 1 && uses === undefined ? paint("dim", ` (${uncounted ? "at least " : ""}${grouped(count)} times)`) : "";
  return `${paint(finding.suppressed ? "dim" : severity, tag)}${paint("bold", `: ${message}`)}${times}`;
}

function withCallers({ notes, access, origin }: FindingReport, { verbose, uses }: EntryOptions): NoteReport[] {
  const blamedRow = notes.findIndex(({ pc }) => pc !== undefined && pc === origin?.pc);
  const isAccess = ({ pc, label }: NoteReport, index: number): boolean =>
    pc !== undefined && pc === access?.pc && index !== blamedRow && label !== "cached";
  const accessRow = notes.findIndex(isAccess);
  return notes.map((note, index) => {
    const isBlamed = index === blamedRow || (index === accessRow && blamedRow < 0);
    const stack = index === blamedRow ? origin?.stack : index === accessRow ? access?.stack : note.stack;
    const row = withStack(note, stack, verbose ? Infinity : isBlamed ? SHOWN_CALLERS.blamed : SHOWN_CALLERS.other);
    return uses && index === (accessRow < 0 ? notes.length - 1 : accessRow)
      ? { ...row, details: [...(row.details ?? []), uses] }
      : row;
  });
}
