import { advanceAddress } from "../address.js";
import { Access, type Processor, REFUSED } from "../contracts.js";
import {
  FRAME_BITS,
  isSoleRequest,
  MAX_ACCESS_BYTES,
  packRequest,
  Purpose,
  requestAccess,
  requestAlignment,
  requestBytes,
  requestElementBytes,
  requestPurpose,
  requestView,
} from "../ir/packing.js";
import { STAGING, STORE_VALUE } from "../layout.js";
import { type Piece, readPiece, writePiece } from "./bus.js";
import { DeviceAccess, type InputListener } from "./device-access.js";
import type { FastTlb } from "./fast-tlb.js";
import { Frame, type PhysicalMemory } from "./physical-memory.js";
import { DEVICE_PAGE_SHIFT, GUARDED, USABLE } from "./tlb-shape.js";

/** Sees the guest's loads and stores, for watchpoints and checks. The pages that it covers run at stepping speed. */
export interface AccessObserver {
  /** Whether it wants such accesses to the page of these addresses. After a change of mind, flush the fast TLB. */
  covers(address: number, physical: number, access: Access): boolean;
  /** Comes once a load has read `data`, or just before a store writes it. Copy `data` to keep it. */
  observe(address: number, physical: number, data: Uint8Array, access: Access): void;
}

const SPECIAL_FOR_STORES = Frame.HoldsCode | Frame.Watched | Frame.ReadOnly;

/** The guest's accesses by virtual address: the slow path of translated code, and the way for helpers. */
export class VirtualMemory {
  /** Told before a page enters the fast TLB for fetches. */
  onFetchFill: ((address: number, host: number) => void) | undefined;
  private readonly observers: AccessObserver[] = [];
  /** The pieces of a store of several values, until its Commit. */
  private uncommitted: Piece[] = [];
  private uncommittedElementBytes = 0;
  private readonly devices: DeviceAccess;
  private readonly granuleMask: number;
  private readonly pageMask: number;

  constructor(
    private readonly processor: Processor,
    private readonly memory: PhysicalMemory,
    private readonly tlb: FastTlb,
    private readonly addressBits: 32 | 64,
    granuleBits: number,
    inputs: InputListener,
  ) {
    this.devices = new DeviceAccess(memory, inputs);
    this.granuleMask = (1 << granuleBits) - 1;
    this.pageMask = (1 << tlb.shape.pageBits) - 1;
  }

  /** Returns the function that takes the observer away again. */
  addObserver(observer: AccessObserver): () => void {
    this.observers.push(observer);
    this.tlb.flush();
    return () => void this.observers.splice(this.observers.indexOf(observer) >>> 0, 1);
  }

  /** An unsigned value. Like every access here, it is judged, and may throw a GuestFault. */
  read(address: number, size: 1 | 2 | 4, view: number): number {
    const host = this.locateForHelper(address, size, Purpose.Load, view);
    const data = this.memory.view;
    return size === 4 ? data.getUint32(host, true) : size === 2 ? data.getUint16(host, true) : data.getUint8(host);
  }

  write(address: number, size: 1 | 2 | 4, value: number, view: number): void {
    const data = this.memory.view;
    data.setInt32(STORE_VALUE, value, true);
    const host = this.locateForHelper(address, size, Purpose.Store, view);
    if (size === 4) data.setInt32(host, value, true);
    else if (size === 2) data.setInt16(host, value, true);
    else data.setInt8(host, value);
  }

  /** Fills `data`, of any length. */
  readBytes(address: number, data: Uint8Array, view: number): void {
    const pieces = this.translateAll(address, data.length, Access.Read, view);
    this.load(pieces, data, elementBytesOf(data.length));
  }

  /** Stores all of `data`, or nothing if any of it faults. */
  writeBytes(address: number, data: Uint8Array, view: number): void {
    const pieces = this.translateAll(address, data.length, Access.Write, view);
    this.store(pieces, data, elementBytesOf(data.length));
  }

  /**
   * Where a range lies in `memory.bytes`, if it is contiguous memory that may be accessed there with no fault or finding; else 0.
   * It never faults, so it suits a helper's fast path.
   */
  direct(address: number, bytes: number, access: Access, view: number): number {
    const purpose = access === Access.Write ? Purpose.StoreMany : Purpose.Load;
    return this.locateQuietly(address, packRequest(purpose, access, view, 1, bytes, 1));
  }

  /** Makes the access if it is to a device whose page is in the fast TLB, and gives a host address for it; else 0. */
  locateDevice(low: number, high: number, request: number): number {
    const access = requestAccess(request);
    const word = isSoleRequest(request) ? this.tlb.findDevice(low, high, access, requestView(request)) : 0;
    const bytes = requestBytes(request);
    if (word === 0 || (low & (bytes - 1)) !== 0) return 0;
    const physical = (word >>> DEVICE_PAGE_SHIFT) * (this.pageMask + 1) + (low & this.pageMask);
    if (access === Access.Read && this.devices.readSteady(physical, bytes)) {
      this.devices.remember(low, word, request);
      return STAGING;
    }
    const mapping = this.memory.deviceAt(physical);
    return mapping === undefined ? 0 : this.devices.perform(mapping, physical, bytes, access);
  }

  /** The host address for a request that missed inline, or 0 if its instruction must run again, alone. */
  locateQuietly(address: number, request: number): number {
    if ((address & (requestAlignment(request) - 1)) !== 0) return 0;
    const bytes = requestBytes(request);
    let length = Math.min(bytes, this.granuleMask + 1 - (address & this.granuleMask));
    const host = this.probe(address, length, request);
    for (let done = length; done < bytes && host !== 0; done += length) {
      length = Math.min(bytes - done, this.granuleMask + 1);
      if (this.probe(advanceAddress(address, done, this.addressBits), length, request) !== host + done) return 0;
    }
    return host;
  }

  /** The host address for a request of an instruction that runs alone. It may be that of a copy. */
  locate(address: number, request: number): number {
    const access = requestAccess(request);
    if ((address & (requestAlignment(request) - 1)) !== 0) throw this.processor.misaligned(address, access);
    const bytes = requestBytes(request);
    const pieces = this.translateAll(address, bytes, access, requestView(request));
    const elementBytes = requestElementBytes(request);
    switch (requestPurpose(request)) {
      case Purpose.Store:
        this.store(pieces, this.memory.bytes.subarray(STORE_VALUE, STORE_VALUE + bytes), elementBytes);
        return STORE_VALUE;
      case Purpose.StoreMany:
        this.uncommitted = pieces;
        this.uncommittedElementBytes = elementBytes;
        return STAGING;
      default: {
        const [{ physical, length }] = pieces;
        const isDevice = !this.memory.readsAsMemory(physical);
        const isSteady =
          isDevice && length === elementBytes && length === bytes && this.devices.readSteady(physical, bytes);
        const clockReads = isDevice ? this.devices.begin() : 0;
        this.load(pieces, this.memory.bytes.subarray(STAGING, STAGING + bytes), elementBytes);
        if (isDevice && !isSteady) this.devices.noteRead(physical, clockReads);
        return STAGING;
      }
    }
  }

  commit(): void {
    const pieces = this.uncommitted;
    if (pieces.length === 0) return;
    this.uncommitted = [];
    this.store(pieces, this.memory.bytes.subarray(STAGING, STAGING + MAX_ACCESS_BYTES), this.uncommittedElementBytes);
  }

  /** Translates bytes within one granule, for good. */
  translate(address: number, bytes: number, access: Access, view: number): number {
    const known = this.tlb.find(address, access, view);
    if (known !== 0) return this.memory.physicalOf(known);
    const physical = this.processor.translator.translate(address, bytes, access, view);
    const host = this.memory.hostOf(physical);
    if (host === 0 && this.memory.deviceAt(physical) === undefined) {
      this.processor.unbacked(address, physical, bytes, access);
    } else if (host === 0) {
      const { cacheable, global = false } = this.processor.translator;
      const isQuiet = cacheable && access !== Access.Fetch && this.observers.length === 0;
      if (isQuiet) this.tlb.fillDevice(address, access, view, physical, global);
    } else if (this.isOrdinary(address, physical, host, access) && this.processor.translator.cacheable) {
      this.fill(address, access, view, host);
    }
    return physical;
  }

  private locateForHelper(address: number, size: number, purpose: Purpose, view: number): number {
    const request = packRequest(purpose, purpose === Purpose.Load ? Access.Read : Access.Write, view, size, size, 1);
    return this.locateQuietly(address, request) || this.locate(address, request);
  }

  /** One granule's share of `locateQuietly`. */
  private probe(address: number, length: number, request: number): number {
    const { memory, tlb } = this;
    const access = requestAccess(request);
    const view = requestView(request);
    const { translator } = this.processor;
    let host = tlb.find(address, access, view);
    let cacheable = true;
    // An entry that was found is on the list of local entries already, if it belongs there.
    let global = true;
    if (host === 0) {
      const physical = translator.probe(address, length, access, view);
      if (physical === REFUSED) return 0;
      host = memory.hostOf(physical);
      if (!this.isOrdinary(address, physical, host, access)) return 0;
      cacheable = translator.cacheable;
      global = translator.global === true;
      if (cacheable) this.fill(address, access, view, host);
      // A store usually follows a load, and would have to ask again.
      if (cacheable && access === Access.Read && translator.writable === true && this.takesStores(host)) {
        tlb.fill(address, Access.Write, view, host, USABLE, global);
      }
    }
    if (access !== Access.Write) return host;

    const frame = host >>> FRAME_BITS;
    memory.tracker?.guestStores(frame);
    if ((memory.frames[frame] & SPECIAL_FOR_STORES) !== 0) return this.storeSpecially(host, length, request);
    memory.prepareStore(host, length);
    if (cacheable) {
      memory.frames[frame] |= Frame.Writable;
      tlb.fill(address, access, view, host, USABLE, global);
    }
    return host;
  }

  private takesStores(host: number): boolean {
    const flags = this.memory.frames[host >>> FRAME_BITS];
    return (flags & (Frame.Writable | SPECIAL_FOR_STORES)) === Frame.Writable && this.observers.length === 0;
  }

  /** A store to a frame of code, tables or ROM. A single store to a table is made here, to spare the run loop. */
  private storeSpecially(host: number, length: number, request: number): number {
    const { memory } = this;
    const flags = memory.frames[host >>> FRAME_BITS];
    const purpose = requestPurpose(request);
    if ((flags & Frame.ReadOnly) !== 0) return 0;
    if ((flags & Frame.HoldsCode) !== 0 && memory.code?.overlaps(host, length) === true) return 0;
    if (purpose === Purpose.Load) return host;
    memory.prepareStore(host, length);
    const { watcher, view } = memory;
    if ((flags & Frame.Watched) === 0 || watcher === undefined) return host;

    const physical = memory.physicalOf(host);
    if (purpose !== Purpose.Store || length !== requestBytes(request)) return 0;
    if (watcher.needsStep(physical, length)) return 0;
    watcher.beforeStore(physical, length);
    if (length < 4) memory.bytes.copyWithin(host, STORE_VALUE, STORE_VALUE + length);
    else view.setInt32(host, view.getInt32(STORE_VALUE, true), true);
    if (length === 8) view.setInt32(host + 4, view.getInt32(STORE_VALUE + 4, true), true);
    watcher.afterStore(physical, length);
    return STORE_VALUE;
  }

  private fill(address: number, access: Access, view: number, host: number): void {
    if (access === Access.Fetch) this.onFetchFill?.(address, host);
    const state = access === Access.Write ? GUARDED : USABLE;
    this.tlb.fill(address, access, view, host, state, this.processor.translator.global === true);
  }

  private isOrdinary(address: number, physical: number, host: number, access: Access): boolean {
    if (host === 0 || (this.memory.frames[host >>> FRAME_BITS] & Frame.Covered) !== 0) return false;
    if (this.observers.length === 0 || access === Access.Fetch) return true;
    // A read-modify-write loads through the write tag, so whoever wants loads must see those pages' stores too.
    return !this.observers.some(
      (observer) => observer.covers(address, physical, access) || observer.covers(address, physical, Access.Read),
    );
  }

  /** Every piece is translated before any is accessed, so that a fault changes nothing. */
  private translateAll(start: number, bytes: number, access: Access, view: number): Piece[] {
    const pieces: Piece[] = [];
    for (let offset = 0; offset < bytes;) {
      const address = advanceAddress(start, offset, this.addressBits);
      const length = Math.min(bytes - offset, this.granuleMask + 1 - (address & this.granuleMask));
      const physical = this.translate(address, length, access, view);
      const last = pieces.at(-1);
      const continues = last !== undefined && last.physical + last.length === physical;
      if (continues && (physical & this.pageMask) !== 0) last.length += length;
      else pieces.push({ address, physical, offset, length });
      offset += length;
    }
    return pieces;
  }

  private load(pieces: readonly Piece[], data: Uint8Array, elementBytes: number): void {
    for (const piece of pieces) {
      readPiece(this.memory, piece, data, elementBytes);
      this.tell(piece, data, Access.Read);
    }
  }

  private store(pieces: readonly Piece[], data: Uint8Array, elementBytes: number): void {
    for (const piece of pieces) {
      this.tell(piece, data, Access.Write);
      writePiece(this.memory, piece, data, elementBytes);
    }
  }

  private tell({ address, physical, offset, length }: Piece, data: Uint8Array, access: Access): void {
    for (const observer of this.observers) {
      if (!observer.covers(address, physical, access)) continue;
      observer.observe(address, physical, data.subarray(offset, offset + length), access);
    }
  }
}

/** How a device sees a helper's block of bytes: whole if a register could be that size, else word by word. */
function elementBytesOf(bytes: number): number {
  return bytes <= 8 ? bytes : 4;
}
