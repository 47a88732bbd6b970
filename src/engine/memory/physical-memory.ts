import type { Stateful } from "../contracts.js";
import { FRAME_BITS, FRAME_SIZE } from "../ir/packing.js";
import { GUEST_MEMORY } from "../layout.js";
import type { FastTlb } from "./fast-tlb.js";

/** Its base and size are multiples of 4 KiB. */
export interface MemoryRegion {
  readonly name: string;
  readonly base: number;
  readonly size: number;
  /** The guest's stores go to a device at the same address, or else nowhere. */
  readonly readOnly?: boolean;
}

/** It sees each access whole, little-endian. `split` marks a piece of an access that crossed a page boundary. */
export interface Device {
  readonly name: string;
  /** `data` arrives as all ones. `fetch` is set for an instruction fetch. */
  read(offset: number, data: Uint8Array, split: boolean, fetch?: boolean): void;
  write(offset: number, data: Uint8Array, split: boolean): void;
  /**
   * The value of at most four bytes, if reading them would have no effect and they stay the same until some device is
   * accessed, a helper is called or a timer fires. `read` is then not called, and translated code repeats the value.
   */
  steady?(offset: number, bytes: number): number | undefined;
}

export interface DeviceMapping {
  readonly base: number;
  readonly size: number;
  readonly device: Device;
}

/** Told of every store to a watched frame, whoever makes it. A store that spans frames is told frame by frame. */
export interface StoreWatcher {
  /**
   * Whether the store might change how the running code is mapped, or draw a finding on it, or stop the run.
   * Its instruction then runs alone, which is slower and always safe. It may be asked more than once.
   */
  needsStep(physical: number, bytes: number): boolean;
  /** Memory still holds the old bytes. `engine.pc` is the storing instruction's address. */
  beforeStore(physical: number, bytes: number): void;
  afterStore(physical: number, bytes: number): void;
}

/** Told before a frame may change. Once told of the guest, it hears no more for certain until it calls `protect`. */
export interface StoreTracker {
  guestStores(frame: number): void;
  /** A write by a loader, a device or a debugger, within one frame. */
  hostStores(host: number, data: Uint8Array): void;
  /** A loader has written these bytes, which nobody will change. */
  loads(host: number, file: Uint8Array): void;
}

/** Knows which bytes have been translated. Its ranges lie within one frame. */
export interface CodeWatcher {
  overlaps(host: number, bytes: number): boolean;
  /** Drops the translations of bytes that are about to change. */
  invalidate(host: number, bytes: number): void;
}

export const enum Frame {
  HoldsCode = 1,
  Watched = 2,
  ReadOnly = 4,
  /** A device answers reads, and stores too. */
  Covered = 8,
  /** May differ from the snapshot that was last taken or restored. */
  Dirty = 16,
  /** The fast TLB may let stores reach it. */
  Writable = 32,
  /** It is on the list of frames that are, or have been, watched. */
  Listed = 64,
}

/** Snapshots share the frames that did not change between them. A frame that is missing is zero. */
export interface SavedMemory {
  readonly frames: ReadonlyMap<number, Uint8Array>;
  /** How many bytes this snapshot copied, rather than shared. */
  readonly copiedBytes: number;
  readonly watched: readonly number[];
  readonly covered: readonly number[];
  readonly trapped: readonly number[];
}

/** The physical address space: RAM, ROM and devices. `read` and `write` are the host's, and reach no device. */
export class PhysicalMemory implements Stateful<SavedMemory> {
  watcher: StoreWatcher | undefined;
  tracker: StoreTracker | undefined;
  /** The code cache enters itself here. */
  code: CodeWatcher | undefined;

  readonly devices: DeviceMapping[] = [];
  /** All of WebAssembly memory, by host address. */
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** Frame flags, by host address >>> FRAME_BITS. */
  readonly frames: Uint8Array;

  /** Base, end and host address of each region, flat for speed. */
  private readonly bounds: Float64Array;
  /** The first region's, since nearly every address lies there. */
  private readonly firstBase: number;
  private readonly firstSize: number;
  private readonly lastWord: number;
  /** Tables come and go too often for a `Set`. */
  private readonly watched: number[] = [];
  private readonly covered = new Set<number>();
  private readonly trapped = new Set<number>();
  private dirty: number[] = [];
  private baseline: ReadonlyMap<number, Uint8Array> = new Map();

  constructor(
    buffer: ArrayBuffer,
    readonly regions: readonly MemoryRegion[],
    private readonly cores: readonly { readonly tlb: FastTlb }[],
  ) {
    this.bytes = new Uint8Array(buffer);
    this.view = new DataView(buffer);
    this.firstBase = regions[0].base;
    this.firstSize = regions[0].size;
    this.lastWord = buffer.byteLength - 4;
    this.frames = new Uint8Array(buffer.byteLength / FRAME_SIZE);
    this.bounds = new Float64Array(3 * regions.length);
    let host = GUEST_MEMORY;
    regions.forEach(({ base, size, readOnly }, index) => {
      this.bounds.set([base, base + size, host], 3 * index);
      if (readOnly === true) this.frames.fill(Frame.ReadOnly, host / FRAME_SIZE, (host + size) / FRAME_SIZE);
      host += size;
    });
  }

  /** Where a physical address lies in `bytes`, or 0 if it is neither RAM nor ROM. */
  hostOf(physical: number): number {
    const offset = physical - this.firstBase;
    return offset >= 0 && offset < this.firstSize ? (GUEST_MEMORY + offset) >>> 0 : this.hostBeyondFirst(physical);
  }

  private hostBeyondFirst(physical: number): number {
    const { bounds } = this;
    for (let index = 3; index < bounds.length; index += 3) {
      if (physical >= bounds[index] && physical < bounds[index + 1]) {
        return (physical - bounds[index] + bounds[index + 2]) >>> 0;
      }
    }
    return 0;
  }

  /** The inverse of `hostOf`. */
  physicalOf(host: number): number {
    if (host - GUEST_MEMORY < this.firstSize) return host - GUEST_MEMORY + this.firstBase;
    const { bounds } = this;
    let index = bounds.length - 3;
    while (host < bounds[index + 2]) index -= 3;
    return host - bounds[index + 2] + bounds[index];
  }

  /** False where a device, or nothing, answers reads. */
  readsAsMemory(physical: number): boolean {
    const host = this.hostOf(physical);
    return host !== 0 && (this.frames[host >>> FRAME_BITS] & Frame.Covered) === 0;
  }

  regionAt(physical: number): MemoryRegion | undefined {
    return this.regions.find(({ base, size }) => physical >= base && physical < base + size);
  }

  /** Whether every byte of a range is RAM or ROM. */
  isBacked(physical: number, bytes: number): boolean {
    for (let next = physical; next < physical + bytes;) {
      const region = this.regionAt(next);
      if (region === undefined) return false;
      next = region.base + region.size;
    }
    return true;
  }

  /** Where memory lies at the same address, the device gets only the stores to ROM, until `cover` is called. */
  addDevice(base: number, size: number, device: Device): void {
    this.devices.push({ base, size, device });
  }

  removeDevice(device: Device): void {
    this.devices.splice(this.devices.findIndex((mapping) => mapping.device === device) >>> 0, 1);
  }

  deviceAt(physical: number): DeviceMapping | undefined {
    const { devices } = this;
    for (let index = 0; index < devices.length; index++) {
      const mapping = devices[index];
      if (physical >= mapping.base && physical < mapping.base + mapping.size) return mapping;
    }
    return undefined;
  }

  /** Sends all accesses to some frames of memory to their device (flash in a command mode), or stops doing so. */
  cover(physical: number, bytes: number, covered: boolean): void {
    for (let next = physical; next < physical + bytes; next += FRAME_SIZE) {
      this.mark(this.covered, Frame.Covered, this.hostOf(next) >>> FRAME_BITS, covered);
    }
    for (const { tlb } of this.cores) tlb.flush();
  }

  /** Sends the guest's stores to some frames of RAM to their device, or stops doing so. Reads stay as they are. */
  trapStores(physical: number, bytes: number, trapped: boolean): void {
    for (let next = physical; next < physical + bytes; next += FRAME_SIZE) {
      const frame = this.hostOf(next) >>> FRAME_BITS;
      this.mark(this.trapped, Frame.ReadOnly, frame, trapped);
      if (trapped) this.protect(frame);
    }
  }

  /** Starts or stops telling `watcher` of the stores to the 4 KiB frame that holds an address. Part of a snapshot. */
  watch(physical: number, watched = true): void {
    const frame = this.hostOf(physical) >>> FRAME_BITS;
    if (frame === 0) return;
    if (watched) {
      this.markWatched(frame);
      this.protect(frame);
    } else this.frames[frame] &= ~Frame.Watched;
  }

  /** An unsigned word within one region, or -1 if there is no memory. */
  readWord(physical: number): number {
    const host = this.hostOf(physical);
    return host === 0 || host > this.lastWord ? -1 : this.view.getUint32(host, true);
  }

  /** Sets bits in a byte of RAM without telling the watcher: how a hardware walker sets accessed and dirty bits. */
  setBitsUnwatched(physical: number, bits: number): void {
    const host = this.hostOf(physical);
    if (host === 0 || (this.frames[host >>> FRAME_BITS] & Frame.ReadOnly) !== 0) return;
    this.prepareStore(host, 1);
    this.bytes[host] |= bits;
  }

  /** A copy of a range, which must be backed. */
  read(physical: number, bytes: number): Uint8Array {
    const data = new Uint8Array(bytes);
    this.eachFrame(physical, bytes, (host, done, length) => data.set(this.bytes.subarray(host, host + length), done));
    return data;
  }

  /** Changes RAM or ROM, which must be backed. Translated code and the watcher see it as any store. */
  write(physical: number, data: Uint8Array, byGuest = false): void {
    this.eachFrame(physical, data.length, (host, done, length) => {
      const watcher = (this.frames[host >>> FRAME_BITS] & Frame.Watched) !== 0 ? this.watcher : undefined;
      if (byGuest) this.tracker?.guestStores(host >>> FRAME_BITS);
      else this.tracker?.hostStores(host, data.subarray(done, done + length));
      this.prepareStore(host, length);
      watcher?.beforeStore(physical + done, length);
      this.bytes.set(length === data.length ? data : data.subarray(done, done + length), host);
      watcher?.afterStore(physical + done, length);
    });
  }

  /** Whether the loader or the guest may have written to the frame that holds an address. */
  wasWritten(physical: number): boolean {
    return !this.isZero(this.hostOf(physical) >>> FRAME_BITS);
  }

  /** Whether a frame is as it was before anything was loaded. */
  isZero(frame: number): boolean {
    return (this.frames[frame] & Frame.Dirty) === 0 && !this.baseline.has(frame);
  }

  /** Comes before every change of host memory within one frame. */
  prepareStore(host: number, bytes: number): void {
    const frame = host >>> FRAME_BITS;
    if ((this.frames[frame] & Frame.HoldsCode) !== 0) this.code?.invalidate(host, bytes);
    if ((this.frames[frame] & Frame.Dirty) !== 0) return;
    this.frames[frame] |= Frame.Dirty;
    this.dirty.push(frame);
  }

  /** Sends the stores to a frame down the slow path. */
  protect(frame: number): void {
    if ((this.frames[frame] & Frame.Writable) === 0) return;
    this.frames[frame] &= ~Frame.Writable;
    for (const { tlb } of this.cores) tlb.protect(frame);
  }

  save(): SavedMemory {
    const copiedBytes = this.dirty.length * FRAME_SIZE;
    if (copiedBytes > 0) {
      const frames = new Map(this.baseline);
      for (const frame of this.dirty) frames.set(frame, this.bytes.slice(frame * FRAME_SIZE, (frame + 1) * FRAME_SIZE));
      this.rebase(frames);
    }
    return {
      frames: this.baseline,
      copiedBytes,
      watched: this.watched.filter((frame) => this.frames[frame] & Frame.Watched),
      covered: [...this.covered],
      trapped: [...this.trapped],
    };
  }

  restore(saved: SavedMemory): void {
    const changed = new Set(this.dirty);
    if (saved.frames !== this.baseline) {
      for (const [frame, content] of this.baseline) if (saved.frames.get(frame) !== content) changed.add(frame);
      for (const frame of saved.frames.keys()) if (!this.baseline.has(frame)) changed.add(frame);
    }
    for (const frame of changed) {
      const host = frame * FRAME_SIZE;
      if ((this.frames[frame] & Frame.HoldsCode) !== 0) this.code?.invalidate(host, FRAME_SIZE);
      const content = saved.frames.get(frame);
      if (content === undefined) this.bytes.fill(0, host, host + FRAME_SIZE);
      else this.bytes.set(content, host);
    }
    for (const frame of this.watched.splice(0)) this.frames[frame] &= ~(Frame.Watched | Frame.Listed);
    for (const frame of saved.watched) this.markWatched(frame);
    for (const [set, flag, frames] of [
      [this.covered, Frame.Covered, saved.covered],
      [this.trapped, Frame.ReadOnly, saved.trapped],
    ] as const) {
      for (const frame of set) this.mark(set, flag, frame, false);
      for (const frame of frames) this.mark(set, flag, frame, true);
    }
    this.rebase(saved.frames);
  }

  private rebase(frames: ReadonlyMap<number, Uint8Array>): void {
    for (const frame of this.dirty) this.frames[frame] &= ~(Frame.Dirty | Frame.Writable);
    this.dirty = [];
    this.baseline = frames;
    for (const { tlb } of this.cores) tlb.flush();
  }

  private markWatched(frame: number): void {
    if ((this.frames[frame] & Frame.Listed) === 0) this.watched.push(frame);
    this.frames[frame] |= Frame.Watched | Frame.Listed;
  }

  private mark(set: Set<number>, flag: Frame, frame: number, on: boolean): void {
    if (on) set.add(frame);
    else set.delete(frame);
    this.frames[frame] = on ? this.frames[frame] | flag : this.frames[frame] & ~flag;
  }

  private eachFrame(
    physical: number,
    bytes: number,
    visit: (host: number, done: number, length: number) => void,
  ): void {
    for (let done = 0; done < bytes;) {
      const host = this.hostOf(physical + done);
      if (host === 0) throw new RangeError(`no memory at PA 0x${(physical + done).toString(16)}`);
      const length = Math.min(bytes - done, FRAME_SIZE - (host & (FRAME_SIZE - 1)));
      visit(host, done, length);
      done += length;
    }
  }
}
