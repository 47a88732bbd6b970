/** The instructions that set the x87 and SSE units up, and save and restore them. */
import { defineHelper, type Helper } from "../../../engine/helper.js";
import { defineFault, type Semantics, type X86Context } from "../context.js";
import { Vector } from "../fault.js";
import { Mode } from "../mode.js";
import { Use } from "../segment-checks.js";
import { finishWith } from "../system/operands.js";
import { CR4, Cr4 } from "../system/registers.js";
import {
  deliverPendingError,
  fwait,
  pendingFlags,
  requireAlignment,
  requireMmx,
  requireSse,
  requireX87,
} from "./availability.js";
import { type FloatCore, HelperMemory } from "./helper-memory.js";
import * as images from "./images.js";
import {
  Control,
  Exception,
  initialiseX87,
  MXCSR,
  Mxcsr,
  Status,
  X87_CONTROL,
  X87_IGNORES_ERROR,
  X87_STATUS,
  X87_TOP,
  X87_VALID,
} from "./state.js";

const BAD_MXCSR = defineFault(Vector.GeneralProtection, "bits 31:16 of MXCSR are reserved");
const INITIALISE = defineHelper<FloatCore>(({ engine }) => initialiseX87(engine.state));

/** The third argument of the helpers for `fnstenv`, `fnsave` and their inverses. */
const enum Image {
  Fields32 = 1 << 0,
  WithStack = 1 << 1,
}

function layoutOf(image: number, mode: number): { format: images.EnvironmentFormat; stack: number; bytes: number } {
  const format = { fieldBytes: image & Image.Fields32 ? 4 : 2, isReal: (mode & Mode.NoDescriptors) !== 0 } as const;
  const stack = images.environmentBytes(format);
  return { format, stack, bytes: stack + (image & Image.WithStack ? images.STACK_BYTES : 0) };
}

const SAVE = defineHelper<FloatCore>((cpu, low, high, image) => {
  const { state, mode } = cpu.engine;
  const { format, stack, bytes } = layoutOf(image, mode);
  const saved = new Uint8Array(bytes);
  images.saveEnvironment(state, format, saved);
  if (image & Image.WithStack) images.saveStack(state, saved.subarray(stack));
  new HelperMemory(cpu, low, high, format.fieldBytes).write(saved);
  if (image & Image.WithStack) initialiseX87(state);
  else state.words[X87_CONTROL] |= Exception.All;
});

const RESTORE = defineHelper<FloatCore>((cpu, low, high, image) => {
  const { state, mode } = cpu.engine;
  const { format, stack, bytes } = layoutOf(image, mode);
  const saved = new HelperMemory(cpu, low, high, format.fieldBytes).read(bytes);
  images.loadEnvironment(state, format, saved);
  if (image & Image.WithStack) images.loadStack(state, saved.subarray(stack));
});

/** How many XMM registers `fxsave` and `fxrstor` move now. */
function xmmRegisters({ engine: { state, mode } }: FloatCore): number {
  return !(state.words[CR4] & Cr4.OSFXSR) ? 0 : mode & Mode.Code64 ? 16 : 8;
}

const SAVE_EXTENDED = defineHelper<FloatCore>((cpu, low, high, wide) => {
  new HelperMemory(cpu, low, high, 1).write(images.saveExtended(cpu.engine.state, xmmRegisters(cpu), wide !== 0));
});

const RESTORE_EXTENDED = defineHelper<FloatCore>((cpu, low, high, wide) => {
  const saved = new HelperMemory(cpu, low, high, 1).read(images.extendedImageBytes(xmmRegisters(cpu)));
  images.loadExtended(cpu.engine.state, saved, wide !== 0);
});

/** Only the instructions that load wait. */
function moveImage(helper: Helper, parts: number): Semantics {
  return (c) => {
    const { ir } = c;
    requireX87(c);
    if (helper === RESTORE) deliverPendingError(c);
    const image = parts | (c.size === 16 ? 0 : Image.Fields32);
    const address = c.addressOf(0, helper === RESTORE ? Use.Read : Use.Write, layoutOf(image, ir.mode).bytes);
    finishWith(c, helper, ir.narrow(address), ir.upperHalf(address), image);
  };
}

function moveExtendedImage(c: X86Context, helper: Helper, use: Use): void {
  const { ir } = c;
  requireX87(c);
  const address = c.addressOf(0, use, 512);
  requireAlignment(c, address);
  finishWith(c, helper, ir.narrow(address), ir.upperHalf(address), Number(c.instruction.row.attributes.has("w1")));
}

export const FLOAT_CONTROL: Readonly<Record<string, Semantics>> = {
  fwait,
  fnstenv: moveImage(SAVE, 0),
  fldenv: moveImage(RESTORE, 0),
  fnsave: moveImage(SAVE, Image.WithStack),
  frstor: moveImage(RESTORE, Image.WithStack),
  fxsave: (c) => moveExtendedImage(c, SAVE_EXTENDED, Use.Write),
  fxrstor: (c) => moveExtendedImage(c, RESTORE_EXTENDED, Use.Read),
  /** The 8087's and the 287's instructions, which later units ignore (volume 3, 22.18.7.2). */
  fobsolete: requireX87,

  fninit(c) {
    requireX87(c);
    c.ir.call(INITIALISE);
  },

  fnclex(c) {
    requireX87(c);
    c.ir.set(X87_STATUS, c.ir.and(c.ir.get(X87_STATUS), Status.Conditions));
    c.ir.set(X87_IGNORES_ERROR, 0);
  },

  fldcw(c) {
    requireX87(c);
    deliverPendingError(c);
    c.ir.set(X87_CONTROL, c.ir.or(c.ir.and(c.read(0), Control.Writable), Control.AlwaysSet));
  },

  fnstcw(c) {
    requireX87(c);
    c.write(0, c.ir.get(X87_CONTROL));
  },

  fnstsw(c) {
    const { ir } = c;
    requireX87(c);
    const summary = ir.select(pendingFlags(c), Status.ErrorSummary | Status.Busy, 0);
    c.write(0, ir.or(ir.or(ir.get(X87_STATUS), ir.shiftLeft(ir.get(X87_TOP), Status.TopShift)), summary));
  },

  emms(c) {
    requireMmx(c);
    c.ir.set(X87_TOP, 0);
    c.ir.set(X87_VALID, 0);
  },

  ldmxcsr(c) {
    requireSse(c);
    const value = c.read(0);
    c.raiseIf(c.ir.and(value, ~Mxcsr.Writable), BAD_MXCSR);
    c.ir.set(MXCSR, value);
  },

  stmxcsr(c) {
    requireSse(c);
    c.write(0, c.ir.get(MXCSR));
  },
};
