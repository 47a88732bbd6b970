import { printable } from "../common/printable.js";
import type { FindingReport, NoteReport } from "./json.js";
import { grouped, type Painter } from "./style.js";

/** A longer name pushes its own row to the right, and not the others too. */
const WIDEST_COLUMN = 40;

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

/** A finding in full, with no final line end. */
export function findingText(finding: FindingReport, paint: Painter): string {
  const { kind, rule, severity, message, count, fix, notes } = finding;
  const tag = `${finding.suppressed ? "suppressed" : severity}[${rule ? `${kind}:${rule}` : kind}]`;
  const times = count > 1 ? paint("dim", ` (${grouped(count)} times)`) : "";
  const parts = [
    `${paint(finding.suppressed ? "dim" : severity, tag)}${paint("bold", `: ${message}`)}${times}`,
    noteLines(notes, paint).join("\n"),
    fix &&
      `  ${paint("good", "fix:")} ${fix
        .split("\n")
        .map((line) => paint("plain", line))
        .join("\n       ")}`,
  ];
  return parts.filter(Boolean).join("\n\n");
}
