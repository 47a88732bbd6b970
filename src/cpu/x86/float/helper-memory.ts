/** The memory operand of an instruction whose helper makes the access. */
import { advanceAddress, foldAddress } from "../../../engine/address.js";
import { Access, type GuestFault, viewOf } from "../../../engine/contracts.js";
import type { Core } from "../../../engine/core.js";
import { MAX_ACCESS_BYTES } from "../../../engine/ir/packing.js";
import { Mode } from "../mode.js";
import type { X86Core } from "../state.js";

/** What the floating-point helpers need of the CPU. */
export interface FloatCore extends X86Core {
  readonly engine: Core;
  misaligned(address: number, access: Access): GuestFault;
}

export class HelperMemory {
  private readonly address: number;

  /** @param alignment What the address must be a multiple of, if alignment is checked. */
  constructor(
    private readonly cpu: FloatCore,
    low: number,
    high: number,
    private readonly alignment: number,
  ) {
    this.address = foldAddress(low, high);
  }

  read(length: number): Uint8Array {
    const { engine } = this.cpu;
    const bytes = new Uint8Array(length);
    const host = this.direct(length, Access.Read);
    if (host === 0) engine.virtual.readBytes(this.address, bytes, viewOf(engine.mode));
    else bytes.set(engine.memory.bytes.subarray(host, host + length));
    return bytes;
  }

  /** Stores nothing if any of it faults. */
  write(bytes: Uint8Array): void {
    const { engine } = this.cpu;
    const host = this.direct(bytes.length, Access.Write);
    if (host === 0) engine.virtual.writeBytes(this.address, bytes, viewOf(engine.mode));
    else engine.memory.bytes.set(bytes, host);
  }

  /** Faults as a store would. */
  requireWritable(length: number): void {
    const { virtual, mode } = this.cpu.engine;
    if (this.direct(length, Access.Write) !== 0) return;
    for (const offset of [0, length - 1]) virtual.translate(this.addressAt(offset), 1, Access.Write, viewOf(mode));
  }

  writeByte(offset: number, value: number): void {
    const { virtual, mode } = this.cpu.engine;
    virtual.write(this.addressAt(offset), 1, value, viewOf(mode));
  }

  private addressAt(offset: number): number {
    return advanceAddress(this.address, offset, this.cpu.engine.mode & Mode.Code64 ? 64 : 32);
  }

  private direct(length: number, access: Access): number {
    const { address, cpu } = this;
    const { engine } = cpu;
    if (engine.mode & Mode.AlignmentCheck && address % this.alignment !== 0) throw cpu.misaligned(address, access);
    return length > MAX_ACCESS_BYTES ? 0 : engine.virtual.direct(address, length, access, viewOf(engine.mode));
  }
}
