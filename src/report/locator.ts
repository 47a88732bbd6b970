import type { CallFrame, Finding, Place } from "../common/findings.js";
import { hex } from "../common/format.js";
import type { Image } from "../image/image.js";
import type { Names } from "../image/names.js";
import type { Machine } from "../machines/machine.js";
import { peek } from "../machines/peek.js";

export interface Location {
  readonly pc: string;
  /** Such as `copy_page+0x8`. */
  readonly symbol?: string;
  /** Such as `vm.c:41`. */
  readonly source?: string;
}

/** One function of a call stack. In a caller, `pc` is the address of the call. */
export interface StackEntry extends Location {
  readonly function?: string;
  /** It was inlined into the next, which has the same `pc`. */
  readonly inlined?: true;
  /** The exception that was taken here, whose handler the entry before this one belongs to. */
  readonly interrupted?: string;
  /** A return address on the stack, which may be left from an earlier call. */
  readonly guess?: true;
}

const MAX_COPIES = 100_000;

/** Says what is at an instruction's address: its symbol, its source line and its text. */
export class Locator {
  /** By the time of the report a finding's code may be unmapped or overwritten, so it is copied at once. */
  private readonly copies = new Map<string, Uint8Array>();

  constructor(
    private readonly machine: Machine,
    private readonly names: Names,
    private readonly image: Image | undefined,
  ) {
    machine.findings.listeners.add((finding) => {
      if (finding.count === 1) this.copyCode(finding);
    });
  }

  locate(pc: bigint): Location {
    const [symbol, source] = [this.names.symbolAt(pc), this.names.sourceAt(pc)];
    return { pc: hex(pc), ...(symbol && { symbol }), ...(source && { source }) };
  }

  /** The call stack, or if no replay has found it, what the address alone tells. */
  stackAt({ pc, stack }: Place): StackEntry[] {
    const frames: readonly CallFrame[] =
      stack ?? this.names.functionsAt(pc).map((named) => ({ ...named, pc, kind: "current" }));
    return frames.map(({ pc, function: name, symbol, source, inlined, kind, exception }) => ({
      pc: hex(pc),
      ...(symbol && { symbol }),
      ...(source && { source }),
      ...(name && { function: name }),
      ...(inlined && { inlined }),
      ...(kind === "interrupted" && { interrupted: exception ?? "exception" }),
      ...(kind === "guess" && { guess: true as const }),
    }));
  }

  /** Undefined if its bytes cannot be found. */
  instructionAt(place: Place): string | undefined {
    const bytes = this.copies.get(keyOf(place)) ?? this.codeAt(place);
    if (bytes.length === 0) return undefined;
    const { length, text } = this.machine.cpu.disassemble(bytes, place.pc, place.mode);
    return length <= bytes.length ? text.replace(/\s+/g, " ") : undefined;
  }

  /** Comes while a replay stands before the instruction, which is the best witness of all. */
  copyCurrent(place: Place): void {
    this.copies.set(keyOf(place), this.inMemory(place.pc));
  }

  /** Comes while the finding's access is the current instruction. */
  copyCode({ access, origin, notes = [] }: Finding): void {
    for (const place of [access, origin, ...notes.map((note) => note.place)]) {
      if (place && !this.copies.get(keyOf(place))?.length && this.copies.size < MAX_COPIES)
        this.copies.set(keyOf(place), this.codeAt(place));
    }
  }

  /** An earlier instruction may have run in another address space, so for it the image is the better witness. */
  private codeAt({ pc, instructions }: Place): Uint8Array {
    const isCurrent = instructions === this.machine.engine.instructions;
    const first = isCurrent ? this.inMemory(pc) : this.inImage(pc);
    return first.length > 0 ? first : isCurrent ? this.inImage(pc) : this.inMemory(pc);
  }

  private inMemory(pc: bigint): Uint8Array {
    return peek(this.machine, pc, this.machine.cpu.code.longestInstruction);
  }

  private inImage(pc: bigint): Uint8Array {
    for (const { virtualAddress, physicalAddress, bytes } of this.image?.segments ?? []) {
      const offset = [pc - virtualAddress, pc - physicalAddress].find((each) => each >= 0n && each < bytes.length);
      if (offset !== undefined)
        return bytes.subarray(Number(offset), Number(offset) + this.machine.cpu.code.longestInstruction);
    }
    return new Uint8Array();
  }
}

function keyOf({ instructions, pc }: Place): string {
  return `${instructions} ${pc}`;
}
