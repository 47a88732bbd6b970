// The MMU in words: walks, the address space, aliases and the possible TLB entries.
import { formatSize, hex } from "../../common/format.js";
import type { AddressSpaceLayout, Painter, TlbEntry } from "../../library/debugging.js";
import { counted, grouped } from "../../report/style.js";
import type { Context } from "../commands/command.js";

const MOST_PAGES = 100_000;
const MOST_LINES = 2000;

export function layoutOf({ inspector }: Context): AddressSpaceLayout {
  return inspector.mmu.layout(MOST_PAGES);
}

function capped<Row>(rows: readonly Row[], paint: Painter, show: (row: Row) => string): string[] {
  const rest = rows.length > MOST_LINES ? [paint("dim", `and ${grouped(rows.length - MOST_LINES)} more`)] : [];
  return [...rows.slice(0, MOST_LINES).map(show), ...rest];
}

function cutShort({ isComplete }: AddressSpaceLayout, paint: Painter): string[] {
  return isComplete ? [] : [paint("dim", `only the first ${grouped(MOST_PAGES)} pages were looked at`)];
}

export function layoutLines(layout: AddressSpaceLayout, paint: Painter): string[] {
  if (layout.ranges.length === 0) return [paint("dim", "no table maps anything")];
  const lines = capped(layout.ranges, paint, ({ va, size, pa, text }) => {
    const target = pa === undefined ? "" : `PA ${hex(pa, 8)}  `;
    return `${paint("name", `VA ${hex(va, 8)}`)} ${formatSize(size).padStart(5)}  ${target}${paint("dim", text)}`;
  });
  return [...lines, ...cutShort(layout, paint)];
}

/** Every virtual address that leads to a physical one. */
export function aliasLines(layout: AddressSpaceLayout, address: bigint, paint: Painter): string[] {
  const holders = layout.ranges.filter(({ pa, size }) => pa !== undefined && address >= pa && address - pa < size);
  const lines = capped(holders, paint, ({ va, pa = 0n, text }) => {
    return `  ${paint("name", `VA ${hex(va + address - pa, 8)}`)}  ${paint("dim", text)}`;
  });
  const heading = `PA ${hex(address, 8)} has ${counted(holders.length, "mapping")}`;
  return [paint("bold", heading), ...lines, ...cutShort(layout, paint)];
}

/** The stale ones first. */
function entryLines(entries: readonly TlbEntry[], paint: Painter): string[] {
  const sorted = entries.toSorted((first, second) => Number(second.stale) - Number(first.stale));
  return capped(sorted, paint, ({ va, owner, type, text, loaded, stale, leaving }) => {
    const mark = stale ? paint("error", "STALE") : paint("good", "ok   ");
    const remarks = [type === "walk" && "walk entry", loaded && "used", leaving && "being invalidated"].filter(Boolean);
    const suffix = remarks.length > 0 ? paint("dim", ` (${remarks.join(", ")})`) : "";
    return `${mark} ${paint("name", `VA ${hex(va, 8)}`)} ${owner}  ${paint("plain", text)}${suffix}`;
  });
}

export function tlbLines({ inspector, emulator, paint }: Context): string[] {
  const entries = inspector.mmu.tlbEntries();
  if (!entries) return [paint("dim", `the ${emulator.name} machine has no TLB`)];
  const stale = entries.filter((entry) => entry.stale).length;
  const heading = `possible TLB entries: ${grouped(entries.length)} used or changed, ${grouped(stale)} stale`;
  return [paint("bold", heading), ...entryLines(entries, paint)];
}

/** The walk level by level, and then what a TLB may say instead. */
export function walkLines({ inspector: { mmu }, paint }: Context, va: bigint): string[] {
  const pa = mmu.translate(va);
  const outcome = pa === undefined ? paint("warning", "is not mapped") : paint("bold", `-> PA ${hex(pa, 8)}`);
  const held = (mmu.tlbEntries() ?? []).filter(({ va: start, size, type, stale }) => {
    return va >= start && va - start < size && (type === "leaf" || stale);
  });
  return [
    `${paint("bold", `VA ${hex(va, 8)}`)} ${outcome}`,
    ...mmu.explain(va).map((step) => {
      const [, label = "", rest] = /^([^:]*:)?(.*)$/s.exec(step) as RegExpExecArray;
      return `  ${paint("label", label)}${paint("plain", rest)}`;
    }),
    ...entryLines(held, paint).map((line) => `  ${paint("label", "TLB:")} ${line}`),
  ];
}

/** What else the board's MMU holds: on the card, the current package and the return stack. */
export function sectionLines({ inspector, paint }: Context): string[] {
  return inspector.mmu.sections().flatMap(({ title, lines }) => {
    const heading = paint("bold", `${title}:`);
    if (lines.length === 1) return [`${heading} ${paint("plain", lines[0])}`];
    return [heading, ...lines.map((line) => `  ${paint("plain", line)}`)];
  });
}

export function mapLines(context: Context): string[] {
  return [...sectionLines(context), ...layoutLines(layoutOf(context), context.paint)];
}
