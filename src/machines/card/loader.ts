import { InputError } from "../../common/errors.js";
import { formatSize, hex } from "../../common/format.js";
import type { Image, Segment } from "../../image/image.js";
import {
  alignDown,
  BLOCK_SIZE,
  type Ear,
  PAGE_SIZE,
  packageName,
  packageOf,
  SECTION_SIZE,
  SL,
} from "../../mmu/package/layout.js";
import type { PackageTables } from "../../mmu/package/tables.js";
import { IMAGE_SIZE } from "./memory-map.js";

/** The engine slows down stores to any 4 KiB that hold code, so segments start that far apart if there is room. */
const SPACING = 0x1000;

interface Piece {
  readonly start: number;
  readonly end: number;
  readonly bytes: Uint8Array;
  readonly ear: Ear;
}

/** The starts of the aligned units that a piece touches. */
function units({ start, end }: Pick<Piece, "start" | "end">, size: number): number[] {
  const first = alignDown(start, size);
  return Array.from({ length: Math.ceil((end - first) / size) }, (_, index) => first + index * size);
}

function toPiece(
  { virtualAddress, size, bytes, writable, executable }: Segment,
  refuse: (problem: string) => Error,
): Piece {
  const [start, end] = [Number(virtualAddress), Number(virtualAddress) + size];
  const segment = `the segment at VA ${hex(start, 8)}`;
  if (writable && executable) throw refuse(`${segment} is both writable and executable, which no EAR allows`);
  if (end > 2 ** 32 || packageOf(start) !== packageOf(end - 1)) {
    throw refuse(`${segment} runs past the end of ${packageName(packageOf(start))}`);
  }
  return { start, end, bytes, ear: executable ? "X-" : writable ? "W-" : "R-" };
}

/** The segments in rising order, once they are known to describe a card. */
function readPieces(image: Image): Piece[] {
  const refuse = (problem: string): Error => new InputError(`${image.name}: ${problem}`);
  if (image.format === "raw")
    throw refuse("a card needs an ELF file or assembly source, whose segments give the packages");
  const pieces = image.segments.filter(({ size }) => size > 0).map((segment) => toPiece(segment, refuse));
  pieces.sort((left, right) => left.start - right.start);
  for (const [index, next] of pieces.slice(1).entries()) {
    const { start, end, ear } = pieces[index];
    const section = alignDown(next.start, SECTION_SIZE);
    if (next.start < end) throw refuse(`the segments at VA ${hex(start, 8)} and VA ${hex(next.start, 8)} overlap`);
    if (section < end && next.ear !== ear) {
      throw refuse(`the 256-byte section at VA ${hex(section, 8)} would need two EARs, ${ear} and ${next.ear}`);
    }
  }
  const tooLarge = pieces.reduce((sum, { start, end }) => sum + end - start, 0) > IMAGE_SIZE;
  if (tooLarge || new Set(pieces.flatMap((piece) => units(piece, PAGE_SIZE))).size * PAGE_SIZE > IMAGE_SIZE) {
    throw refuse(`it needs more than the ${formatSize(IMAGE_SIZE)} that a card has for its image`);
  }
  const owner = packageOf(Number(image.entry));
  if (owner !== SL)
    throw refuse(`the entry point, VA ${hex(image.entry, 8)}, is in ${packageName(owner)}; a card starts in SL`);
  return pieces;
}

/** Segment flags cannot say that other packages have rights. A section does, by a name that ends in its EAR. */
function openSections(image: Image, pieces: Piece[], tables: PackageTables): void {
  for (const { name, address, size } of image.sections) {
    const ear = /\.(WW|WR|RR)$/.exec(name)?.[1] as Ear | undefined;
    if (!ear || size === 0) continue;
    const range = { start: Number(address), end: Number(address) + size };
    const refuse = (problem: string): Error => new InputError(`${image.name}: section ${name} ${problem}`);
    const holder = pieces.find(({ start, end }) => start <= range.start && range.end <= end);
    if (holder?.ear[0] !== ear[0]) throw refuse(`needs a ${ear[0] === "W" ? "writable" : "read-only"} segment`);
    const sections = units(range, SECTION_SIZE);
    const [low, high] = [sections[0], sections[0] + sections.length * SECTION_SIZE];
    const neighbour = image.sections.find(
      (other) =>
        !other.name.endsWith(`.${ear}`) &&
        other.size > 0 &&
        other.address < high &&
        Number(other.address) + other.size > low,
    );
    if (neighbour) throw refuse(`shares 256 bytes with ${neighbour.name}, which would need two EARs`);
    for (const section of sections) tables.setEar(section, ear);
  }
}

/** Gives each segment physical pages, an EAR and, in SL, PASL. `write` stores to physical memory. */
export function loadCard(
  image: Image,
  tables: PackageTables,
  write: (physical: number, bytes: Uint8Array) => void,
): void {
  const pieces = readPieces(image);
  const roomy = pieces.reduce((sum, { start, end }) => sum + end - start + 2 * SPACING, 0) <= IMAGE_SIZE;
  let next = 0;
  for (const piece of pieces) {
    const { start, bytes, ear } = piece;
    if (roomy) next = Math.ceil(next / SPACING) * SPACING;
    for (const section of units(piece, SECTION_SIZE)) tables.setEar(section, ear);
    for (const page of units(piece, PAGE_SIZE)) {
      const frame = tables.physical(page) ?? (next += PAGE_SIZE) - PAGE_SIZE;
      tables.map(page, frame);
      for (let block = 0; block < PAGE_SIZE; block += BLOCK_SIZE) tables.setPasl(frame + block, packageOf(page) === SL);
      const from = Math.max(page, start);
      write(frame + from - page, bytes.subarray(from - start, page + PAGE_SIZE - start));
    }
  }
  openSections(image, pieces, tables);
}
