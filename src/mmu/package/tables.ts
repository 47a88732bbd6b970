import { UnsupportedError } from "../../common/errors.js";
import {
  alignDown,
  BLOCK_SIZE,
  DEFAULT_EAR,
  type Ear,
  PAGE_SIZE,
  PHYSICAL_SIZE,
  PORT_SIZE,
  PORT_WORD,
  SECTION_SIZE,
  SL,
  packageOf,
} from "./layout.js";

/** The most mapped pages, and the most sections with an EAR other than the default: four times physical memory. */
export const TABLE_LIMIT = 2 ** 18;

/** The virtual pages of one package that map a physical page under one EAR. */
export interface Sharer {
  owner: number;
  ear: Ear;
  pages: Set<number>;
}

export interface TablesState {
  frames: Map<number, number>;
  ears: Map<number, Ear>;
  securedBlocks: Uint8Array;
}

/** What a call would find at an address. */
export type Port = { kind: "unmapped"; address: number } | { kind: "none" } | { kind: "port"; words: number[] };

export const admits = (words: number[], caller: number): boolean => ((words[caller >> 5] >>> caller) & 1) === 1;
export const admitted = (words: number[]): number[] => [...Array(256).keys()].filter((caller) => admits(words, caller));

/** The page table, the EARs and the PASL bits. They lie inside the MMU, not in the guest's memory. */
export class PackageTables {
  /** Told of each change that is about to be made. What it returns is called afterwards. */
  onChange: ((kind: "page" | "ear" | "pasl", address: number) => () => void) | undefined;
  /** By virtual page number, which stays a small integer. */
  private readonly frames = new Map<number, number>();
  private readonly ears = new Map<number, Ear>();
  private readonly securedBlocks = new Uint8Array(PHYSICAL_SIZE / BLOCK_SIZE);
  private readonly sharers = new Map<number, Sharer[]>();

  /** `readWord` reads an aligned physical word with no side effect. */
  constructor(private readonly readWord: (physical: number) => number) {}

  physical(virtual: number): number | undefined {
    const frame = this.frames.get(virtual >>> 6);
    return frame === undefined ? undefined : frame + (virtual % PAGE_SIZE);
  }

  ear(virtual: number): Ear {
    return this.ears.get(virtual >>> 8) ?? DEFAULT_EAR;
  }

  pasl(physical: number): boolean {
    return this.securedBlocks[physical >>> 4] === 1;
  }

  /** Every mapped virtual page, in rising order. */
  mappedPages(): number[] {
    return [...this.frames.keys()].sort((left, right) => left - right).map((page) => page * PAGE_SIZE);
  }

  sharersOf(physical: number): readonly Sharer[] {
    return this.sharers.get(physical >>> 6) ?? [];
  }

  /** The virtual pages by which SL maps a physical page. */
  securePages(physical: number): number[] {
    return this.sharersOf(physical).flatMap(({ owner, pages }) => (owner === SL ? [...pages] : []));
  }

  /** Maps the page around `virtual` to the page around `physical`, or unmaps it. */
  map(virtual: number, physical: number | undefined): void {
    const page = alignDown(virtual, PAGE_SIZE);
    if (physical !== undefined) checkRoom(this.frames, page >>> 6, "mapped pages");
    const changed = this.onChange?.("page", page);
    this.unshare(page);
    if (physical === undefined) this.frames.delete(page >>> 6);
    else this.frames.set(page >>> 6, alignDown(physical, PAGE_SIZE));
    this.share(page);
    changed?.();
  }

  setEar(virtual: number, ear: Ear): void {
    if (ear !== DEFAULT_EAR) checkRoom(this.ears, virtual >>> 8, "sections with an EAR of their own");
    const pages = pagesOfSection(virtual);
    const changed = this.onChange?.("ear", virtual);
    for (const page of pages) this.unshare(page);
    if (ear === DEFAULT_EAR) this.ears.delete(virtual >>> 8);
    else this.ears.set(virtual >>> 8, ear);
    for (const page of pages) this.share(page);
    changed?.();
  }

  setPasl(physical: number, secured: boolean): void {
    const changed = this.onChange?.("pasl", physical);
    this.securedBlocks[physical >>> 4] = Number(secured);
    changed?.();
  }

  /** An aligned virtual word, whatever its EAR and PASL. */
  word(virtual: number): number | undefined {
    const physical = this.physical(virtual);
    return physical === undefined ? undefined : this.readWord(physical);
  }

  port(virtual: number): Port {
    if (this.physical(virtual) === undefined) return { kind: "unmapped", address: virtual };
    if (virtual % 4 !== 0 || this.word(virtual) !== PORT_WORD) return { kind: "none" };
    const words: number[] = [];
    for (let offset = 4; offset < PORT_SIZE; offset += 4) {
      const address = (virtual + offset) >>> 0;
      const word = this.word(address);
      if (word === undefined) return { kind: "unmapped", address };
      words.push(word);
    }
    return { kind: "port", words };
  }

  save(): TablesState {
    return { frames: new Map(this.frames), ears: new Map(this.ears), securedBlocks: this.securedBlocks.slice() };
  }

  restore(state: TablesState): void {
    for (const table of [this.frames, this.ears, this.sharers]) table.clear();
    this.securedBlocks.set(state.securedBlocks);
    for (const [section, ear] of state.ears) this.ears.set(section, ear);
    for (const [page, frame] of state.frames) this.map(page * PAGE_SIZE, frame);
  }

  private share(page: number): void {
    const frame = this.physical(page);
    if (frame === undefined) return;
    const [owner, ear, sharers] = [packageOf(page), this.ear(page), this.sharersOf(frame)];
    const alike = sharers.find((sharer) => sharer.owner === owner && sharer.ear === ear);
    if (alike) alike.pages.add(page);
    else this.sharers.set(frame >>> 6, [...sharers, { owner, ear, pages: new Set([page]) }]);
  }

  private unshare(page: number): void {
    const frame = this.physical(page);
    if (frame === undefined) return;
    const remaining = this.sharersOf(frame).filter(({ pages }) => !pages.delete(page) || pages.size > 0);
    this.sharers.set(frame >>> 6, remaining);
  }
}

export function pagesOfSection(virtual: number): number[] {
  return [0, 1, 2, 3].map((index) => alignDown(virtual, SECTION_SIZE) + index * PAGE_SIZE);
}

function checkRoom(table: Map<number, unknown>, key: number, what: string): void {
  if (table.size < TABLE_LIMIT || table.has(key)) return;
  throw new UnsupportedError(`the package MMU holds at most ${TABLE_LIMIT} ${what}`);
}
