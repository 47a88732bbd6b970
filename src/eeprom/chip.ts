import { byteCount, checkGeometry, DEFAULT_GEOMETRY, type Geometry } from "./geometry.js";

/** The power failed before a page write. */
export class Tear extends Error {
  override readonly name: string = "Tear";
}

/** Where a chip's contents are kept between runs. Each call must be atomic. */
export interface Backing {
  writePage(offset: number, page: Uint8Array): void;
  replace(contents: Uint8Array): void;
}

export interface ChipState {
  bytes: Uint8Array;
  wear: Uint32Array;
  writes: number;
  writesBeforeTear: number;
}

/** The raw EEPROM: any byte can be read, and the only write is an atomic write of a whole page. */
export class EepromChip {
  readonly bytes: Uint8Array;
  /** How often each page has been written. */
  readonly wear: Uint32Array;
  writes = 0;
  /** This many more writes land; the next is lost and throws `Tear`. */
  writesBeforeTear = Infinity;

  constructor(
    readonly geometry: Geometry = DEFAULT_GEOMETRY,
    contents?: Uint8Array,
    private readonly backing?: Backing,
  ) {
    checkGeometry(geometry);
    this.bytes = new Uint8Array(byteCount(geometry));
    if (contents) this.bytes.set(contents);
    this.wear = new Uint32Array(geometry.tags + geometry.dataPages);
  }

  page(index: number): Uint8Array {
    return this.bytes.subarray(index * this.geometry.pageSize, (index + 1) * this.geometry.pageSize);
  }

  /** Writes `contents`, padded with zeros. Every write goes through here, so that the power can be cut at any. */
  writePage(index: number, contents: ArrayLike<number>): void {
    if (this.writesBeforeTear === 0) throw new Tear();
    this.writesBeforeTear--;
    const page = this.page(index).fill(0);
    page.set(contents);
    this.writes++;
    this.wear[index]++;
    this.backing?.writePage(index * page.length, page);
  }

  /** The same contents on a new chip that has no backing. */
  copy(): EepromChip {
    return new EepromChip(this.geometry, this.bytes);
  }

  save(): ChipState {
    const { writes, writesBeforeTear } = this;
    return { bytes: this.bytes.slice(), wear: this.wear.slice(), writes, writesBeforeTear };
  }

  restore(state: ChipState): void {
    if (state.bytes.some((byte, index) => byte !== this.bytes[index])) this.backing?.replace(state.bytes);
    this.bytes.set(state.bytes);
    this.wear.set(state.wear);
    this.writes = state.writes;
    this.writesBeforeTear = state.writesBeforeTear;
  }
}
