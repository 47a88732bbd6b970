// The MMU in words: walks, the address space, aliases and the possible TLB entries.
import { virtualText } from "../../check/tlb/describe.js";
import type { HeldEntry } from "../../check/tlb/survey.js";
import { formatSize, hex } from "../../common/format.js";
import { addressFromBigInt, addressToBigInt } from "../../engine/address.js";
import { translate } from "../../machines/peek.js";
import type { Machine, Mapping } from "../../machines/machine.js";
import { counted, grouped, type Painter } from "../../report/style.js";

/** Tables that point at each other map billions of pages. */
const MOST_PAGES = 100_000;
const MOST_LINES = 2000;

export interface Layout {
  /** Neighbours that continue each other, with the same rights, are one. */
  readonly ranges: readonly Mapping[];
  readonly isComplete: boolean;
}

export function layoutOf(board: Machine): Layout {
  const ranges: Mapping[] = [];
  let pages = 0;
  for (const page of board.mappings()) {
    if (++pages > MOST_PAGES) return { ranges, isComplete: false };
    const last = ranges.at(-1);
    const continues = last?.pa !== undefined && last.va + last.size === page.va && last.pa + last.size === page.pa;
    if (continues && last.text === page.text) ranges[ranges.length - 1] = { ...last, size: last.size + page.size };
    else ranges.push(page);
  }
  return { ranges, isComplete: true };
}

function capped<Row>(rows: readonly Row[], paint: Painter, show: (row: Row) => string): string[] {
  const rest = rows.length > MOST_LINES ? [paint("dim", `and ${grouped(rows.length - MOST_LINES)} more`)] : [];
  return [...rows.slice(0, MOST_LINES).map(show), ...rest];
}

function cutShort({ isComplete }: Layout, paint: Painter): string[] {
  return isComplete ? [] : [paint("dim", `only the first ${grouped(MOST_PAGES)} pages were looked at`)];
}

export function layoutLines(layout: Layout, paint: Painter): string[] {
  if (layout.ranges.length === 0) return [paint("dim", "no table maps anything")];
  const lines = capped(layout.ranges, paint, ({ va, size, pa, text }) => {
    const target = pa === undefined ? "" : `PA ${hex(pa, 8)}  `;
    return `${paint("name", virtualText(va))} ${formatSize(size).padStart(5)}  ${target}${paint("dim", text)}`;
  });
  return [...lines, ...cutShort(layout, paint)];
}

/** Every virtual address that leads to a physical one. */
export function aliasLines(layout: Layout, address: number, paint: Painter): string[] {
  const holders = layout.ranges.filter(({ pa = Infinity, size }) => address >= pa && address < pa + size);
  const lines = capped(holders, paint, ({ va, pa = 0, text }) => {
    return `  ${paint("name", virtualText(va + address - pa))}  ${paint("dim", text)}`;
  });
  const heading = `PA ${hex(address, 8)} has ${counted(holders.length, "mapping")}`;
  return [paint("bold", heading), ...lines, ...cutShort(layout, paint)];
}

/** The stale ones first. */
export function entryLines(board: Machine, entries: readonly HeldEntry[], paint: Painter): string[] {
  const tagName = board.tlbModel?.tagName;
  const sorted = entries.toSorted((first, second) => Number(second.stale) - Number(first.stale));
  return capped(sorted, paint, ({ va, tag, type, text, loaded, stale, leaving }) => {
    const mark = stale ? paint("error", "STALE") : paint("good", "ok   ");
    const remarks = [type === "walk" && "walk entry", loaded && "used", leaving && "being invalidated"].filter(Boolean);
    const owner = tag === undefined ? "global" : `${tagName} ${tag}`;
    const suffix = remarks.length > 0 ? paint("dim", ` (${remarks.join(", ")})`) : "";
    return `${mark} ${paint("name", virtualText(va))} ${owner}  ${paint("plain", text)}${suffix}`;
  });
}

export function tlbLines(board: Machine, paint: Painter): string[] {
  const entries = board.tlbModel?.entries();
  if (!entries) return [paint("dim", `the ${board.name} machine has no TLB`)];
  const stale = entries.filter((entry) => entry.stale).length;
  const heading = `possible TLB entries: ${grouped(entries.length)} used or changed, ${grouped(stale)} stale`;
  return [paint("bold", heading), ...entryLines(board, entries, paint)];
}

/** The walk level by level, and then what a TLB may say instead. */
export function walkLines(board: Machine, va: bigint, paint: Painter): string[] {
  const pa = translate(board, va);
  const outcome = pa === undefined ? paint("warning", "is not mapped") : paint("bold", `-> PA ${hex(pa, 8)}`);
  const folded = addressFromBigInt(va);
  const fits = addressToBigInt(folded) === va && va >> BigInt(board.engine.addressBits) === 0n;
  const steps = fits ? board.explain(va) : ["it lies outside the address space"];
  const held = (board.tlbModel?.entries() ?? []).filter(({ va: start, size, type, stale }) => {
    return folded >= start && folded < start + size && (type === "leaf" || stale);
  });
  return [
    `${paint("bold", `VA ${hex(va, 8)}`)} ${outcome}`,
    ...steps.map((step) => {
      const [, label = "", rest] = /^([^:]*:)?(.*)$/s.exec(step) as RegExpExecArray;
      return `  ${paint("label", label)}${paint("plain", rest)}`;
    }),
    ...entryLines(board, held, paint).map((line) => `  ${paint("label", "TLB:")} ${line}`),
  ];
}

/** What else the board's MMU holds: on the card, the current package and the return stack. */
export function sectionLines(board: Machine, paint: Painter): string[] {
  return board.mmuSections().flatMap(({ title, lines }) => {
    const heading = paint("bold", `${title}:`);
    if (lines.length === 1) return [`${heading} ${paint("plain", lines[0])}`];
    return [heading, ...lines.map((line) => `  ${paint("plain", line)}`)];
  });
}
