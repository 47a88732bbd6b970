/** Sets up, saves and restores the x87 and SSE units. Their arithmetic stops the run as unsupported. */
import { UnsupportedError } from "../../../common/errors.js";
import { foldAddress } from "../../../engine/address.js";
import { viewOf } from "../../../engine/contracts.js";
import { defineHelper } from "../../../engine/helper.js";
import type { Value } from "../../../engine/ir/node.js";
import { defineFault, type Semantics, type X86Context } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import { Vector } from "../fault.js";
import { Mode } from "../mode.js";
import { Use } from "../segment-checks.js";
import { LAYOUT } from "../state.js";
import { protectionFault } from "./exceptions.js";
import { finishWith } from "./operands.js";
import { CR0, Cr0, CR4, Cr4 } from "./registers.js";

/** The state lies in consecutive slots, in the layout of `fxsave64`: Intel SDM, volume 1, table 10-2. */
const IMAGE = LAYOUT.wides(52);
const [XMM_OFFSET, IMAGE_BYTES] = [160, 416];
/** The control word, status word, abridged tags and opcode; then the two pointers; then MXCSR and its mask. */
export const [FLOAT_WORDS, FLOAT_CODE_POINTER, FLOAT_DATA_POINTER, MXCSR] = IMAGE;
/** Two slots a register, the lower half first. */
export const XMM = IMAGE.slice(XMM_OFFSET / 8);

const MXCSR_MASK = 0xffff;
export const INITIAL_CONTROL_WORD = 0x37f;
export const INITIAL_MXCSR = (BigInt(MXCSR_MASK) << 32n) | 0x1f80n;
const ERROR_SUMMARY = 0x8080;

const EMULATED = defineFault(Vector.InvalidOpcode, "CR0.EM is set");
const SSE_DISABLED = defineFault(Vector.InvalidOpcode, "it is an SSE instruction, and CR4.OSFXSR is clear");
const UNAVAILABLE = defineFault(Vector.DeviceNotAvailable, "CR0.EM or CR0.TS is set");
const BAD_MXCSR = defineFault(Vector.GeneralProtection, "bits 31:16 of MXCSR are reserved");
export const MISALIGNED = defineFault(Vector.GeneralProtection, "the operand is not aligned to 16 bytes");
const PENDING_ERROR = defineFault(Vector.FloatingPoint, "the x87 status word holds an unmasked exception");

function cr0Bits({ ir }: X86Context, mask: number): Value {
  return ir.and(ir.narrow(ir.get(CR0)), mask);
}

function statusWord({ ir }: X86Context): Value {
  return ir.narrow(ir.field(ir.get(FLOAT_WORDS), 16, 16));
}

/** A status word whose summary bits follow from its flags and the control word's masks. */
function summarised(control: number, status: number): number {
  return (status & ~ERROR_SUMMARY) | (status & ~control & 0x3f ? ERROR_SUMMARY : 0);
}

function setControlWord({ words }: X86Cpu, control: number): void {
  words[FLOAT_WORDS] = (control & 0x1f3f) | 0x40 | (summarised(control, words[FLOAT_WORDS] >>> 16) << 16);
}

function wait(c: X86Context): void {
  c.raiseIf(c.ir.and(statusWord(c), ERROR_SUMMARY), PENDING_ERROR);
}

function x87(semantics: Semantics): Semantics {
  return (c) => {
    c.raiseIf(cr0Bits(c, Cr0.EM | Cr0.TS), UNAVAILABLE);
    semantics(c);
  };
}

function mmx(semantics: Semantics): Semantics {
  return (c) => {
    c.raiseIf(cr0Bits(c, Cr0.EM), EMULATED);
    x87(semantics)(c);
  };
}

export function sse(semantics: Semantics): Semantics {
  return (c) => {
    c.raiseIf(c.ir.isZero(c.ir.and(c.ir.get(CR4), Cr4.OSFXSR)), SSE_DISABLED);
    mmx(semantics)(c);
  };
}

/** The part of the state that `fxsave` and `fxrstor` move now. */
function image({ words, engine }: X86Cpu): Uint8Array {
  const bytes = !(words[CR4] & Cr4.OSFXSR) ? XMM_OFFSET : engine.mode & Mode.Code64 ? IMAGE_BYTES : XMM_OFFSET + 128;
  return new Uint8Array(words.buffer, 4 * IMAGE[0], bytes);
}

/** Without REX.W the pointers have 32 bits, and the selectors beside them read as 0. */
function narrowPointers(bytes: Uint8Array): void {
  bytes.fill(0, 12, 16).fill(0, 20, 24);
}

const SAVE = defineHelper<X86Cpu>((cpu, low, high, wide) => {
  const bytes = image(cpu).slice();
  if (!wide) narrowPointers(bytes);
  cpu.engine.virtual.writeBytes(foldAddress(low, high), bytes, viewOf(cpu.engine.mode));
});

const RESTORE = defineHelper<X86Cpu>((cpu, low, high, wide) => {
  const state = image(cpu);
  const bytes = new Uint8Array(state.length);
  cpu.engine.virtual.readBytes(foldAddress(low, high), bytes, viewOf(cpu.engine.mode));
  if (bytes[26] !== 0 || bytes[27] !== 0) throw protectionFault("bits 31:16 of the saved MXCSR are reserved");
  if (!wide) narrowPointers(bytes);
  for (let register = 32; register < XMM_OFFSET; register += 16) bytes.fill(0, register + 10, register + 16);
  state.set(bytes);
  cpu.words[FLOAT_WORDS + 1] &= 0x07ff00ff;
  cpu.words[MXCSR + 1] = MXCSR_MASK;
  setControlWord(cpu, cpu.words[FLOAT_WORDS]);
});

const SET_CONTROL_WORD = defineHelper<X86Cpu>(setControlWord);
const UNSUPPORTED = defineHelper<X86Cpu>((cpu) => {
  const advice = "compile the kernel with -mgeneral-regs-only, or for a soft-float target";
  throw new UnsupportedError(`x87, MMX and SSE arithmetic, such as \`${cpu.instructionText()}\`; ${advice}`);
});

function moveImage(c: X86Context, use: Use): void {
  const { ir } = c;
  const address = c.addressOf(0, use, 512);
  c.raiseIf(ir.and(ir.narrow(address), 15), MISALIGNED);
  finishWith(
    c,
    use === Use.Write ? SAVE : RESTORE,
    ir.narrow(address),
    ir.upperHalf(address),
    Number(c.instruction.row.attributes.has("w1")),
  );
}

function clearInWords({ ir }: X86Context, bits: bigint): void {
  ir.set(FLOAT_WORDS, ir.and(ir.get(FLOAT_WORDS), ir.constant64(~bits)));
}

const arithmetic: Semantics = (c) => c.raise(UNSUPPORTED);

export const FLOAT_SETUP: Record<string, Semantics> = {
  fwait(c) {
    c.raiseIf(c.ir.equal(cr0Bits(c, Cr0.MP | Cr0.TS), Cr0.MP | Cr0.TS), UNAVAILABLE);
    wait(c);
  },

  fninit: x87(({ ir }) => {
    ir.set(FLOAT_WORDS, INITIAL_CONTROL_WORD);
    ir.set(FLOAT_CODE_POINTER, 0);
    ir.set(FLOAT_DATA_POINTER, 0);
  }),

  fldcw: x87((c) => {
    wait(c);
    c.ir.call(SET_CONTROL_WORD, c.read(0));
  }),

  fnclex: x87((c) => clearInWords(c, 0x80ffn << 16n)),
  fnstcw: x87((c) => c.write(0, c.ir.get(FLOAT_WORDS))),
  fnstsw: x87((c) => c.write(0, statusWord(c))),
  fxsave: x87((c) => moveImage(c, Use.Write)),
  fxrstor: x87((c) => moveImage(c, Use.Read)),

  emms: mmx((c) => {
    wait(c);
    clearInWords(c, 0xff_3800_0000n);
  }),

  ldmxcsr: sse((c) => {
    const { ir } = c;
    const value = c.read(0);
    c.raiseIf(ir.and(value, ~MXCSR_MASK), BAD_MXCSR);
    ir.set(MXCSR, ir.join(value, ir.constant(MXCSR_MASK)));
  }),

  stmxcsr: sse((c) => c.write(0, c.ir.get(MXCSR))),
  x87: x87(arithmetic),
  mmx: mmx(arithmetic),
  sse: sse(arithmetic),
};
