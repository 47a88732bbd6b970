import type { Note, Segment } from "../image/image.js";
import type { LinkedSection } from "./link.js";

/** Sections with the same rights that lie this close share a segment. */
const LARGEST_GAP = 0x1000n;

function continues(previous: LinkedSection, section: LinkedSection): boolean {
  const gap = section.address - previous.address - BigInt(previous.size);
  return (
    gap >= 0n &&
    gap < LARGEST_GAP &&
    section.loadAddress - section.address === previous.loadAddress - previous.address &&
    section.flags.writable === previous.flags.writable &&
    section.flags.executable === previous.flags.executable &&
    (previous.flags.type !== "nobits" || section.flags.type === "nobits")
  );
}

/** The sections of each segment, in order of load address. */
export function groupSections(sections: readonly LinkedSection[]): LinkedSection[][] {
  const groups: LinkedSection[][] = [];
  for (const section of sections.toSorted((first, second) => Number(first.loadAddress - second.loadAddress))) {
    const group = groups.at(-1);
    if (group && continues(group[group.length - 1], section)) group.push(section);
    else groups.push([section]);
  }
  return groups;
}

export function toSegment(group: readonly LinkedSection[]): Segment {
  const { address, loadAddress, flags } = group[0];
  const endOf = (section?: LinkedSection): number => (section ? Number(section.address - address) + section.size : 0);
  const filled = group.filter((section) => section.bytes.length > 0);
  const bytes = new Uint8Array(endOf(filled.at(-1)));
  for (const section of filled) bytes.set(section.bytes, Number(section.address - address));
  const { writable, executable } = flags;
  return {
    virtualAddress: address,
    physicalAddress: loadAddress,
    bytes,
    size: endOf(group.at(-1)),
    writable,
    executable,
  };
}

/** The well-formed notes at the start of a note section. */
export function readNotes({ bytes }: LinkedSection): Note[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const padded = (size: number): number => Math.ceil(size / 4) * 4;
  const notes: Note[] = [];
  for (let offset = 0; offset + 12 <= bytes.length;) {
    const [ownerSize, size, type] = [0, 4, 8].map((field) => view.getUint32(offset + field, true));
    const start = offset + 12 + padded(ownerSize);
    if (ownerSize === 0 || start + size > bytes.length) break;
    const owner = new TextDecoder().decode(bytes.subarray(offset + 12, offset + 11 + ownerSize));
    notes.push({ owner, type, bytes: bytes.subarray(start, start + size) });
    offset = start + padded(size);
  }
  return notes;
}
