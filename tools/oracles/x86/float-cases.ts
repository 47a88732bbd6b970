/** Random cases for the x87, MMX and SSE rows: an instruction with the registers of all three, or a loop of several. */
import { littleEndianBytes } from "../../../src/common/bytes.js";
import { FLOAT_OPERATIONS } from "../../../src/cpu/x86/float/index.js";
import { Control, Exception, Mxcsr, Status } from "../../../src/cpu/x86/float/state.js";
import {
  DS,
  FS,
  type Instruction,
  type MemoryOperand,
  NONE,
  RCX,
  RDI,
  RSP,
  SS,
} from "../../../src/encoding/x86/instruction.js";
import { allRows, isValidIn, type Row } from "../../../src/encoding/x86/rows.js";
import { Flag } from "../../../src/cpu/x86/state.js";
import { EXTENDED, REAL_FORMATS } from "../../../src/cpu/x86/x87/real.js";
import { type Case, CaseMaker, edgeValue, series } from "./cases.js";
import { CODE_SIZE, type Environment, WINDOW_SIZE } from "./environments.js";
import { excludesRow, excludesStack } from "./exclusions.js";
import { isDefined } from "./float-exclusions.js";
import { randomReals, WILDNESS } from "./float-values.js";
import { ProgramMaker } from "./programs.js";

export interface FloatCase extends Case {
  readonly floats: Uint8Array;
  /** The one instruction, or the last of the loop. */
  readonly instruction: Instruction;
}

/** Where the parts of `fxsave64`'s image lie. */
export const enum Image {
  Control = 0,
  Status = 2,
  Tags = 4,
  Opcode = 6,
  InstructionPointer = 8,
  DataPointer = 16,
  Mxcsr = 24,
  MxcsrMask = 28,
  Stack = 32,
  Xmm = 160,
  Size = 416,
}

const PATCH_SIZE = 32;
const LOOPS_PER_ROW_CASE = 40;
const APPROXIMATE = /^(rcp.s|rsqrt.s|fsin|fcos|fsincos|fptan|fpatan|f2xm1|fyl2x|fyl2xp1)$/;
/** Those whose results a later instruction of a loop must not see, since the manual leaves some of them open. */
const NOT_IN_LOOPS = /^(fprem1?|fnstsw|fninit|maskmov)$/;
const UNITS = [/^x87$/, /^x87$/, /^simd ps$/, /^simd pd$/, /^simd/, /./];

/** Processors differ in the last bits of these, so they are compared within a tolerance, and not recorded. */
export function isApproximate({ operation }: { readonly operation: string }): boolean {
  return APPROXIMATE.test(operation);
}

/** The width of the floating-point numbers that an SSE row reads, or 0. */
function laneBits({ mnemonic, table }: Row): number {
  const letter = /^cvtt?[ps]([sd])2/.exec(mnemonic) ?? /^(?!cvt|p).*[ps]([sd])$/.exec(mnemonic);
  return table !== "simd" || !letter ? 0 : letter[1] === "s" ? 32 : 64;
}

class FloatCaseMaker extends CaseMaker {
  private readonly wildness = this.random.pick(WILDNESS);

  ofFloatRow(row: Row): FloatCase | undefined {
    const { random, programs } = this;
    const { bytes, instruction } = programs.instance(row, random);
    const code = Uint8Array.from(bytes);
    this.setLow(RSP, this.offsetIn(SS, 0x2000), instruction.codeSize);
    const memory = memoryOf(instruction);
    const needsAlignment = !row.attributes.has("unaligned") && (memory?.size === 128 || /^fx/.test(row.mnemonic));
    this.patchOffset = this.dataOffset() & (needsAlignment && random.chance(0.95) ? ~15 : -1);
    // The manual lets these store a part of their bytes before they fault.
    if (memory?.size === 0 || memory?.size === 80) this.patchOffset = Math.min(this.patchOffset, WINDOW_SIZE - 512);
    if (memory?.base === memory?.index && memory?.base !== NONE && memory) return undefined;
    if (memory && memory.base === NONE && memory.scale > 1) return undefined;
    if (memory) this.aim(memory, instruction, code);
    if (excludesStack(programs.environment, this.registers[RSP])) return undefined;
    this.patchOffset = Math.min(this.patchOffset, WINDOW_SIZE - PATCH_SIZE);
    const made = this.withFloats(this.finish(row.operation, code, Flag.Status, this.operand(instruction)), instruction);
    return isDefined(made) ? made : undefined;
  }

  /** Its instructions name no memory, and its x87 exceptions are masked. */
  loop(rows: readonly Row[]): FloatCase | undefined {
    const { random, programs } = this;
    const bytes: number[] = [];
    let last: Instruction | undefined;
    for (let left = 2 + random.below(8); left > 0 || !last;) {
      const made = programs.instance(random.pick(rows), random);
      const isHarmless = made.instruction.operands.every((operand) =>
        operand.kind === "register" ? operand.index !== RSP && operand.index !== RCX : operand.kind !== "memory",
      );
      if (!isHarmless) continue;
      bytes.push(...made.bytes);
      last = made.instruction;
      left--;
    }
    if (programs.closeLoop(bytes) > CODE_SIZE) return undefined;
    this.setLow(RCX, BigInt(1 + random.below(4)), last.codeSize);
    this.setLow(RSP, this.offsetIn(SS, 0x2000), last.codeSize);
    const made = this.withFloats(
      this.finish("loop", Uint8Array.from(bytes), Flag.Status, new Uint8Array(PATCH_SIZE)),
      last,
    );
    made.floats[Image.Control] |= Exception.All;
    return made;
  }

  private withFloats(start: Case, instruction: Instruction): FloatCase {
    const { random, wildness } = this;
    const floats = new Uint8Array(Image.Size);
    const put = (offset: number, bytes: number, value: number | bigint): void =>
      floats.set(littleEndianBytes(BigInt(value), bytes), offset);
    const control = this.controlWord();
    const top = random.below(8);
    const flags = random.pick([0, Exception.Precision, random.below(0x80)]) & (random.chance(0.97) ? control : -1);
    const full = random.chance(wildness / 4) ? random.below(256) : (1 << (2 + random.below(6))) - 1;
    put(Image.Control, 2, control);
    put(Image.Status, 2, flags | (random.word() & Status.Conditions) | (top << Status.TopShift));
    put(Image.Tags, 1, ((full * 0x101) << top) >> 8);
    put(Image.Mxcsr, 4, this.mxcsr());
    const { row } = instruction;
    const stack = row.table === "simd" ? this.integers(8) : randomReals(8, EXTENDED, wildness, random);
    stack.forEach((value, index) => put(Image.Stack + 16 * index, 10, value));
    floats.set(this.lanes(laneBits(row), 256), Image.Xmm);
    return { ...start, floats, instruction };
  }

  /** Its precision is never the reserved value. */
  private controlWord(): number {
    const { random } = this;
    const masks = random.chance(0.2) ? random.below(64) : Exception.All;
    const modes = random.chance(0.5) ? 3 : random.pick([0, 2, 3]) | (random.below(4) << 2);
    return masks | Control.AlwaysSet | (modes << Control.PrecisionShift);
  }

  private mxcsr(): number {
    const { random } = this;
    const flags = random.pick([0, Exception.Precision, random.below(64)]);
    const masks = random.chance(0.2) ? random.below(64) : Exception.All;
    const modes = random.chance(0.4)
      ? random.word() & (Mxcsr.Rounding | Mxcsr.FlushToZero | Mxcsr.DenormalsAreZeros)
      : 0;
    return flags | (masks << Mxcsr.MaskShift) | modes;
  }

  /** Quadwords whose lanes are often equal or at a limit, and some that suit a shift's count. */
  private integers(count: number): bigint[] {
    const { random } = this;
    const words = [0, 1, 0x7f, 0x80, 0xff, 0x100, 0x7fff, 0x8000, 0xff80, 0xffff, random.word() >>> 16];
    const fromWords = (): bigint => [1, 2, 3, 4].reduce((value) => (value << 16n) | BigInt(random.pick(words)), 0n);
    const makers = [fromWords, fromWords, () => edgeValue(random), () => random.bits(64), () => random.bits(6)];
    return Array.from({ length: count }, () => random.pick(makers)());
  }

  private lanes(bits: number, bytes: number): Uint8Array {
    const size = bits / 8 || 8;
    const count = Math.ceil(bytes / size);
    const values =
      bits === 0 ? this.integers(count) : randomReals(count, REAL_FORMATS[bits], this.wildness, this.random);
    return Uint8Array.from(values.flatMap((value) => [...littleEndianBytes(value, size)])).subarray(0, bytes);
  }

  private operand({ row, operands: [first] }: Instruction): Uint8Array {
    const { random } = this;
    const isReal = row.table === "x87" && first?.kind === "memory" && !row.attributes.has("integer");
    const patch = this.lanes(isReal && first.size in REAL_FORMATS ? first.size : laneBits(row), PATCH_SIZE);
    if (row.operation === "fbld")
      patch.forEach((_, index) => (patch[index] = 16 * random.below(10) + random.below(10)));
    const mxcsr = { ldmxcsr: 0, fxrstor: Image.Mxcsr }[row.operation];
    // AMD's processors have a bit 17.
    const reserved = random.chance(0.1) ? 0x40000 << random.below(14) : 0;
    if (mxcsr !== undefined) patch.set(littleEndianBytes(BigInt(this.mxcsr() | reserved), 4), mxcsr);
    return patch;
  }
}

/** That of `maskmovq` is implicit. */
function memoryOf({ row, operands, segmentOverride }: Instruction): MemoryOperand | undefined {
  if (row.operation !== "maskmov") return operands.find((operand) => operand.kind === "memory");
  const segment = segmentOverride >= FS ? segmentOverride : DS;
  return { kind: "memory", size: 0, segment, base: RDI, index: NONE, scale: 1, displacement: 0n, displacementBytes: 0 };
}

export function randomFloatCases(environment: Environment, perRow: number, seed: number): FloatCase[] {
  const programs = new ProgramMaker(environment);
  const rows = allRows()
    .filter(({ operation }) => operation in FLOAT_OPERATIONS && operation !== "absentExtension")
    .filter((row) => isValidIn(row, environment.codeSize) && !excludesRow(environment, row));
  const single = rows.flatMap((row) =>
    series(`${environment.name} ${row.encoding} ${row.mnemonic} ${row.takesMemory}`, perRow, seed, (random) =>
      new FloatCaseMaker(programs, random).ofFloatRow(row),
    ),
  );
  const usable = rows.filter((row) => row.takesRegister && !isApproximate(row) && !NOT_IN_LOOPS.test(row.operation));
  const unitOf = (row: Row): string => row.table + ({ 32: " ps", 64: " pd" }[laneBits(row)] ?? "");
  const groups = UNITS.map((unit) => usable.filter((row) => unit.test(unitOf(row))));
  const loops = series(`${environment.name} floats`, perRow * LOOPS_PER_ROW_CASE, seed, (random) =>
    new FloatCaseMaker(programs, random).loop(random.pick(groups)),
  );
  return [...single, ...loops];
}
