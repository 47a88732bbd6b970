import type { CodeReader } from "../../engine/contracts.js";
import type { IrBuilder } from "../../engine/ir/builder.js";
import { type CoreSemantics, EmitContext, type Semantics } from "./context.js";
import { advanceIt, decodeArm, decodeThumb, isWideThumb } from "../../encoding/arm/decode.js";
import { traps } from "../../encoding/arm/constraints.js";
import { ALWAYS, type Instruction, NONE, PC } from "../../encoding/arm/instruction.js";
import { notesOf } from "./notes.js";
import { BIT_OPERATIONS } from "./semantics/bits.js";
import { BRANCHES } from "./semantics/branches.js";
import { DATA_PROCESSING } from "./semantics/data-processing.js";
import { EXCLUSIVES } from "./semantics/exclusives.js";
import { conditionHolds, FLAG_SLOTS } from "./semantics/flags.js";
import { LOADS_AND_STORES } from "./semantics/load-store.js";
import { MULTIPLIES } from "./semantics/multiply.js";
import { PARALLEL } from "./semantics/parallel.js";
import { SATURATING } from "./semantics/saturate.js";
import { advancedSimd } from "./simd/semantics.js";
import { MODE_IT, MODE_THUMB, registerSlot } from "./state.js";
import { VFP_DATA_PROCESSING } from "./vfp/data-processing.js";
import { VFP_TRANSFERS } from "./vfp/transfers.js";

export interface Fetched {
  readonly length: number;
  /** A 32-bit Thumb instruction has its first halfword on top. */
  readonly word: number;
  /** Absent if the word is UNDEFINED. */
  readonly instruction: Instruction | undefined;
}

const UNPRIVILEGED = [
  DATA_PROCESSING,
  MULTIPLIES,
  SATURATING,
  PARALLEL,
  BIT_OPERATIONS,
  LOADS_AND_STORES,
  EXCLUSIVES,
  BRANCHES,
  VFP_DATA_PROCESSING,
  VFP_TRANSFERS,
];

const undefinedInstruction: Semantics = (context) => context.undefinedInstruction();

/** The `decode` and `emit` of an ARM core's `Processor`. */
export class InstructionTranslator {
  private readonly operations: ReadonlyMap<string, Semantics>;

  constructor(private readonly core: CoreSemantics) {
    this.operations = new Map([...UNPRIVILEGED, core.operations].flatMap((table) => Object.entries(table)));
  }

  decode(code: CodeReader, mode: number): Fetched {
    if ((mode & MODE_THUMB) === 0) {
      const word = code.word(0) | 0;
      return fetched(4, word, decodeArm(word));
    }
    const first = code.halfword(0);
    if (!isWideThumb(first)) return fetched(2, first, decodeThumb(first));
    const word = (first << 16) | code.halfword(2);
    return fetched(4, word, decodeThumb(word));
  }

  emit(ir: IrBuilder, { word, instruction }: Fetched): void {
    const context = new EmitContext(ir, this.core);
    const it = ir.mode & MODE_IT;
    ir.nextMode = (ir.mode & ~MODE_IT) | advanceIt(it);

    // An UNDEFINED instruction that fails its condition is a NOP: the manual leaves that to the implementation.
    const ownCondition = context.thumb ? (instruction?.cond ?? ALWAYS) : word >>> 28;
    const inBlock = context.thumb && (it & 15) !== 0 && instruction?.encoding.operation !== "bkpt";
    const condition = inBlock ? it >> 4 : ownCondition;
    const semantics = (instruction && this.semanticsOf(instruction)) ?? undefinedInstruction;
    const operands = instruction as Instruction;

    const notes = notesOf(ir);
    if (instruction?.encoding.operation === "mcr") notes.floatingPointEnabled = notes.simdEnabled = false;
    if (condition >= ALWAYS) return semantics(context, operands);
    const holds = conditionHolds(ir, condition);
    if (instruction === undefined || !isSelectable(instruction)) {
      const { floatingPointEnabled, simdEnabled } = notes;
      ir.when(holds, () => semantics(context, operands));
      notes.floatingPointEnabled &&= floatingPointEnabled;
      notes.simdEnabled &&= simdEnabled;
      if (instruction?.encoding.operation[0] === "v") notes.doublewords = [];
      return;
    }
    // Compilers make an instruction conditional where a branch would be hard to predict, so the host gets none either.
    const slots = instruction.d === NONE || context.setsFlags(instruction) ? [...FLAG_SLOTS] : [];
    if (instruction.d !== NONE) slots.push(registerSlot(ir.mode, instruction.d));
    const before = slots.map((slot) => ir.get(slot));
    semantics(context, instruction);
    slots.forEach((slot, index) => {
      if (ir.get(slot) !== before[index]) ir.set(slot, ir.select(holds, ir.get(slot), before[index]));
    });
  }

  private semanticsOf({ encoding }: Instruction): Semantics | undefined {
    return encoding.simd ? advancedSimd : this.operations.get(encoding.operation);
  }
}

function fetched(length: number, word: number, instruction: Instruction | undefined): Fetched {
  return { length, word, instruction: instruction === undefined || traps(instruction) ? undefined : instruction };
}

const SELECTABLE = new Set([...Object.keys(DATA_PROCESSING), ...Object.keys(BIT_OPERATIONS)]);

/** Whether it changes nothing but Rd and the flags. */
function isSelectable({ d, encoding }: Instruction): boolean {
  return d !== PC && SELECTABLE.has(encoding.operation);
}
