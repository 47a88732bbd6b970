import type { Comparison } from "../mmu/guarded/index.js";
import { counted, grouped } from "./style.js";

const HEADINGS = ["tables", "entries", "bytes", "16 B each", "data", "steps", "most", "probes"];

function cells(row: Comparison, dataBytes: number): string[] {
  const share = (100 * dataBytes) / (dataBytes + row.bytes);
  return [
    `  ${row.kind}${row.rounded ? " *" : ""}`,
    ...[row.tables, row.entries, row.bytes].map(grouped),
    row.alphaBytes === undefined ? "" : grouped(row.alphaBytes),
    `${share.toFixed(2)}%`,
    row.meanDepth.toFixed(2),
    String(row.greatestDepth),
    row.meanProbes?.toFixed(2) ?? "",
  ];
}

/** The table that `lookaside tables` prints. `dataBytes` is the size of all the pages. */
export function comparisonText(heading: string, rows: readonly Comparison[], dataBytes: number): string {
  const table = (["guarded", "conventional"] as const).flatMap((family, index) => [
    [family, ...(index === 0 ? HEADINGS : [])],
    ...rows.filter((row) => row.family === family).map((row) => cells(row, dataBytes)),
  ]);
  const widths = table[0].map((_, column) => Math.max(...table.map((line) => line[column]?.length ?? 0)));
  const lines = table.map((line) =>
    line
      .map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column])))
      .join("  ")
      .trimEnd(),
  );
  const rounded = Math.max(...rows.map((row) => row.rounded ?? 0));
  const note = rounded > 0 ? ["", `* cannot map ${counted(rounded, "page")} of under 4K, and rounds up`] : [];
  return `${[heading, "", ...lines, ...note].join("\n")}\n`;
}
