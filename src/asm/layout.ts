import { InputError } from "../common/errors.js";
import { hex } from "../common/format.js";
import type { Assembler } from "./assembler.js";
import { LIMITS } from "./limits.js";
import type { Section, SectionFlags } from "./sections.js";

/** Where the user wants a section. Those after it follow on, keeping its distance between the two addresses. */
export interface Placement {
  readonly address: bigint;
  /** Where a loader puts it, if not at `address`. */
  readonly loadAddress?: bigint;
}

/** A section of the image: one or more of the source's. */
export interface OutputSection {
  readonly name: string;
  readonly flags: SectionFlags;
  readonly members: readonly { readonly section: Section; readonly offset: number }[];
  readonly alignment: number;
  readonly size: number;
  placement?: Placement;
}

export interface PlacedSection extends OutputSection {
  readonly address: bigint;
  readonly loadAddress: bigint;
}

const TEXT_ADDRESS = { arm: 0x40010000n, arm64: 0x40200000n, x86: 0x100000n };
const PAGE = 0x1000n;
/** GNU ld puts these before the rest of `.text`. */
const EARLY_TEXT = [/^\.text\.unlikely/, /^\.text\.exit/, /^\.text\.startup/, /^\.text\.hot/, /^/];

export function roundUp(value: bigint, boundary: bigint | number): bigint {
  const step = BigInt(boundary);
  return ((value + step - 1n) / step) * step;
}

/** GNU ld's order, except that a Multiboot header goes first, where a boot loader looks for it. */
function rank({ name, flags }: OutputSection): number {
  if (name.startsWith(".multiboot")) return 0;
  const kind = flags.type === "nobits" ? 4 : flags.writable ? 3 : flags.executable ? 1 : 2;
  return 2 * kind + (/^\.(text|rodata|data|bss)$/.test(name) ? 0 : 1);
}

function join(name: string, sections: Section[]): OutputSection {
  const order = (section: Section): number => EARLY_TEXT.findIndex((pattern) => pattern.test(section.name));
  const flags = { ...sections[0].flags };
  let size = 0;
  let alignment = 1;
  const members = sections
    .toSorted((first, second) => order(first) - order(second))
    .map((section) => {
      const offset = Math.ceil(size / section.alignment) * section.alignment;
      size = offset + section.size;
      alignment = Math.max(alignment, section.alignment);
      flags.writable ||= section.flags.writable;
      flags.executable ||= section.flags.executable;
      if (section.flags.type !== "nobits") flags.type = section.flags.type;
      return { section, offset };
    });
  return { name, flags, members, alignment, size };
}

function gather(sections: Iterable<Section>, placements: ReadonlyMap<string, Placement>): OutputSection[] {
  const groups = new Map<string, Section[]>();
  for (const section of sections) {
    if (!section.flags.loaded) continue;
    const family = /^\.(text|rodata|data|bss)(?=\.)/.exec(section.name)?.[0];
    const name = family && !placements.has(section.name) ? family : section.name;
    const group = groups.get(name) ?? [];
    group.push(section);
    groups.set(name, group);
  }
  return [...groups].map(([name, group]) => join(name, group)).sort((first, second) => rank(first) - rank(second));
}

/** Gives every loaded section an address: by default, the one that GNU ld gives with `-n -Ttext`. */
export function layOut(assembler: Assembler, placements: ReadonlyMap<string, Placement>): PlacedSection[] {
  const { target, extension } = assembler;
  const outputs = gather(assembler.sections.values(), placements);
  extension.place?.(outputs, (name) => placements.has(name));
  for (const [name, placement] of placements) {
    const output = outputs.find((each) => each.name === name);
    if (!output) throw new InputError(`cannot place ${name}: the source has no such section`);
    output.placement = placement;
  }
  // A header that comes before the code takes the start of the image.
  const text = outputs.find((output) => output.name === ".text");
  if (text && rank(outputs[0]) === 0 && !outputs[0].placement) {
    [outputs[0].placement, text.placement] = [text.placement, undefined];
  }

  let next = TEXT_ADDRESS[target.architecture];
  let loadOffset = 0n;
  let inData = false;
  const placed = outputs.map((output): PlacedSection => {
    const { placement, flags, alignment, size } = output;
    // Data starts on a later page than code, so that the two can be mapped differently.
    if (flags.writable && !inData) next = roundUp(next, PAGE) + (target.architecture === "x86" ? 0n : next % PAGE);
    inData ||= flags.writable;
    if (flags.type === "nobits" && target.architecture === "arm") next = roundUp(next, 4);
    const start = placement?.address ?? next;
    const address = roundUp(start, alignment);
    if (placement) loadOffset = (placement.loadAddress ?? start) - start;
    next = address + BigInt(size);
    for (const { section, offset } of output.members) section.address = address + BigInt(offset);
    return { ...output, address, loadAddress: address + loadOffset };
  });
  check(placed, target.bits);
  return placed;
}

function check(sections: readonly PlacedSection[], bits: number): void {
  const filled = sections.filter((section) => section.size > 0);
  const bytes = filled.reduce((sum, { flags, size }) => sum + (flags.type === "nobits" ? 0 : size), 0);
  if (bytes > LIMITS.imageBytes) throw new InputError(`the image is larger than ${LIMITS.imageBytes >> 20} MiB`);
  let previous: PlacedSection | undefined;
  for (const section of filled.sort((first, second) => Number(first.loadAddress - second.loadAddress))) {
    const { name, address, loadAddress, size } = section;
    if (size > LIMITS.sectionBytes) throw new InputError(`${name} is larger than 4 GiB`);
    if ([address, loadAddress].some((start) => start < 0n || start + BigInt(size) > 1n << BigInt(bits))) {
      throw new InputError(`${name} at ${hex(address)} does not fit in a ${bits}-bit address space`);
    }
    if (previous && previous.loadAddress + BigInt(previous.size) > loadAddress) {
      const end = hex(previous.loadAddress + BigInt(previous.size));
      throw new InputError(`${name} at ${hex(loadAddress)} overlaps ${previous.name}, which ends at ${end}`);
    }
    previous = section;
  }
}
