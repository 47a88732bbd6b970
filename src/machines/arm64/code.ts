// A64 code by the AAPCS64, and by the exception model of the Armv8-A manual, D1.10.
import { vectorGroup } from "../../cpu/arm64/exceptions.js";
import { MODE_OWN_STACK, MODE_USER, VBAR } from "../../cpu/arm64/state.js";
import { Vector } from "../../cpu/arm64/syndromes.js";
import type { Core } from "../../engine/core.js";
import type { CallingConvention, CodePlace, CodeView, DecodedInstruction, ExceptionEntry } from "../code-view.js";
import type { ViewedRegister } from "../cpu-view.js";
import { decodeEffects, modeOfSaved, SCRATCH, stackName } from "./effects.js";

const KINDS = { "synchronous exception": Vector.Synchronous, IRQ: Vector.Irq, FIQ: Vector.Fiq };
const NAMES = new Map(Object.entries({ fp: "x29", lr: "x30" }));
/** In "DWARF for the Arm 64-bit Architecture". */
const [DWARF_STACK, FIRST_VECTOR] = [31, 64];

export const wordIn = (bytes: Uint8Array): number => bytes[0] | (bytes[1] << 8) | (bytes[2] << 16) | (bytes[3] << 24);

export class Arm64Code implements CodeView {
  readonly longestInstruction = 4;
  readonly modeBitsOfPointer = 0;
  readonly programCounter = ["pc"];

  constructor(
    private readonly engine: Core,
    private readonly view: { registerNamed(name: string): ViewedRegister | undefined },
  ) {}

  convention(mode: number): CallingConvention {
    return {
      pointerBytes: 8,
      stackPointer: stackName(mode),
      framePointer: "x29",
      linkRegister: "x30",
      scratch: SCRATCH,
      frameRecords: [{ returnAddress: 8, previous: 0, callerStack: 16 }],
      callLengths: [4],
      alignment: 4,
      fixedLength: 4,
    };
  }

  decode(bytes: Uint8Array, address: bigint, mode: number): DecodedInstruction | undefined {
    return bytes.length < 4 ? undefined : decodeEffects(wordIn(bytes), address, mode);
  }

  readonly placeOf = (pc: bigint, mode: number): CodePlace => ({ pc, mode });
  readonly steadyMode = (mode: number): number => mode;
  readonly stackAddress = (offset: bigint): bigint => offset;

  /** One vector serves calls and faults alike, so ELR_EL1 is taken for the place that was interrupted. */
  exceptionEntries(): ExceptionEntry[] {
    const { state, mode } = this.engine;
    return [MODE_OWN_STACK, MODE_USER, 0].flatMap((from) =>
      Object.entries(KINDS).map(([name, vector]): ExceptionEntry => ({
        name,
        isTrap: false,
        pc: (state.read(VBAR) & ~0x7ffn) + BigInt(vectorGroup(from) + vector),
        mode: (mode & ~MODE_USER) | MODE_OWN_STACK,
        interrupted(register) {
          const [pc, status] = [register("elr_el1"), register("spsr_el1")];
          const former = status === undefined ? undefined : modeOfSaved(status, mode);
          if (pc === undefined || former === undefined || vectorGroup(former) !== vectorGroup(from)) return undefined;
          return {
            pc,
            mode: former,
            registers: new Map([
              ["elr_el1", undefined],
              ["spsr_el1", undefined],
            ]),
          };
        },
      })),
    );
  }

  read(register: string): bigint | undefined {
    return this.view.registerNamed(register)?.read();
  }

  write(register: string, value: bigint): void {
    this.view.registerNamed(register)?.write?.(value);
  }

  registerNamed(name: string, mode: number): string | undefined {
    return name === "sp" ? stackName(mode) : /^x([12]?\d|30)$/.test(name) ? name : NAMES.get(name);
  }

  dwarfRegister(number: number, mode: number): { name: string; bytes: number } | undefined {
    if (number >= 0 && number <= DWARF_STACK)
      return { name: number === DWARF_STACK ? stackName(mode) : `x${number}`, bytes: 8 };
    return number >= FIRST_VECTOR && number < FIRST_VECTOR + 32
      ? { name: `d${number - FIRST_VECTOR}`, bytes: 8 }
      : undefined;
  }
}
