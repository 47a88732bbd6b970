/** The instructions that move segment and descriptor-table registers, or inspect descriptors. */
import { foldAddress, NON_CANONICAL } from "../../../engine/address.js";
import { defineHelper } from "../../../engine/helper.js";
import type { Value } from "../../../engine/ir/node.js";
import type { Slot } from "../../../engine/state.js";
import { defineFault, type Semantics, type X86Context } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import { Vector } from "../fault.js";
import { FS, GS, type RegisterOperand, type SpecialRegisterOperand, SS } from "../../../encoding/x86/instruction.js";
import { Mode } from "../mode.js";
import { SEGMENT_NAMES } from "../../../encoding/x86/rows.js";
import { Use } from "../segment-checks.js";
import { truncate } from "../sized.js";
import { SEGMENTS } from "../state.js";
import { isNull, isWithinTable, readDescriptor } from "./descriptor.js";
import { castShadow } from "./eflags.js";
import { pairText, protectionFault } from "./exceptions.js";
import { finishWith, privileged, protectedOnly, readFarPointer, readSelector } from "./operands.js";
import { CR4, Cr4, GDTR, IDTR, KERNEL_GS_BASE, LDTR, OPERAND, Shadow, type TableSlots, TR } from "./registers.js";
import { loadLdt, loadSegment, loadTaskRegister } from "./segments.js";

const enum Question {
  Rights,
  Limit,
  Readable,
  Writable,
}

/** A bit for each type of system descriptor that `lar` and `lsl` accept, in protected mode and in long mode. */
const VISIBLE_TYPES = [
  [0x1a3e, 0x1a04],
  [0x0a0e, 0x0a04],
];

/** Whether the selector passes; OPERAND then holds the answer. */
function inspect(cpu: X86Cpu, selector: number, question: Question): boolean {
  if (isNull(selector) || !isWithinTable(cpu, selector)) return false;
  const descriptor = readDescriptor(cpu, selector, "the operand");
  if (!descriptor.isConforming && descriptor.privilege < Math.max(cpu.privilege, selector & 3)) return false;
  if (question === Question.Readable) return descriptor.isReadable;
  if (question === Question.Writable) return descriptor.isWritable;
  cpu.words[OPERAND] = question === Question.Limit ? descriptor.limit : descriptor.high & 0x00ffff00;
  return descriptor.type >= 0x10 || ((VISIBLE_TYPES[question][Number(cpu.long)] >> descriptor.type) & 1) !== 0;
}

export function requireCanonical(low: number, high: number): void {
  if (foldAddress(low, high) >= NON_CANONICAL) throw protectionFault(`VA ${pairText(low, high)} is not canonical`);
}

const INSPECT = defineHelper<X86Cpu>((cpu, selector, question) => Number(inspect(cpu, selector, question)));
const LOAD_LDT = defineHelper<X86Cpu>((cpu, selector) => loadLdt(cpu, selector));
const LOAD_TASK_REGISTER = defineHelper<X86Cpu>(loadTaskRegister);
const REQUIRE_CANONICAL = defineHelper((_, low, high) => requireCanonical(low, high));
const BASES_DISABLED = defineFault(Vector.InvalidOpcode, "CR4.FSGSBASE is clear");

const LOAD_SEGMENT = defineHelper<X86Cpu>((cpu, segment, selector) => {
  loadSegment(cpu, segment, selector);
  cpu.registers.updateMode();
});

function segmentOperand({ operands }: X86Context, index: number): number {
  return (operands[index] as SpecialRegisterOperand).index;
}

/** `mov` and `pop`. */
function moveToSegment(c: X86Context, selector: Value, commit?: () => void): void {
  const segment = segmentOperand(c, 0);
  c.ir.call(LOAD_SEGMENT, segment, selector);
  commit?.();
  if (segment === SS) castShadow(c, Shadow.Everything);
  c.ir.resumeAfter();
}

function checkCanonical({ ir }: X86Context, value: Value): void {
  ir.when(ir.notEqual(ir.signExtend(value, 48), value), () =>
    ir.call(REQUIRE_CANONICAL, ir.narrow(value), ir.upperHalf(value)),
  );
}

function loadTable(c: X86Context, table: TableSlots): void {
  const { ir } = c;
  const baseSize = ir.mode & Mode.Code64 ? 64 : 32;
  const address = c.addressOf(0, Use.Read, 2 + baseSize / 8);
  const limit = ir.load(address, 2);
  const base = ir.widen(c.load(ir.add(address, 2), baseSize));
  if (baseSize === 64) checkCanonical(c, base);
  ir.set(table.limit, limit);
  ir.set(table.base, baseSize === 32 && c.size === 16 ? ir.and(base, 0xffffff) : base);
}

function storeTable(c: X86Context, table: TableSlots): void {
  const { ir } = c;
  const base = ir.get(table.base);
  const parts = (ir.mode & Mode.Code64 ? [0, 16, 32, 48] : [0, 16]).map((shift) => ir.shiftRight(base, shift));
  ir.storeMany(c.addressOf(0, Use.Write, 2 + 2 * parts.length), 2, [ir.get(table.limit), ...parts]);
}

function accessBase(c: X86Context, access: (base: Slot) => void, segment: number): void {
  c.raiseIf(c.ir.isZero(c.ir.and(c.ir.get(CR4), Cr4.FSGSBASE)), BASES_DISABLED);
  access(SEGMENTS[segment].base);
}

const readBase =
  (segment: number): Semantics =>
  (c) =>
    accessBase(c, (base) => c.write(0, c.ir.get(base)), segment);

const writeBase =
  (segment: number): Semantics =>
  (c) =>
    accessBase(
      c,
      (base) => {
        const value = c.ir.widen(c.read(0));
        checkCanonical(c, value);
        c.ir.set(base, value);
      },
      segment,
    );

function ask(c: X86Context, question: Question): void {
  const { ir } = c;
  const passes = ir.call(INSPECT, readSelector(c, c.operands.length - 1), question);
  if (c.operands.length === 2) c.writeRegisterIf(passes, c.operands[0] as RegisterOperand, ir.narrow(ir.get(OPERAND)));
  c.flags.update({ zero: passes });
}

export const SEGMENT_INSTRUCTIONS: Record<string, Semantics> = {
  loadSegment: (c) => moveToSegment(c, readSelector(c, 1)),
  storeSegment: (c) => c.write(0, c.ir.get(SEGMENTS[segmentOperand(c, 1)].selector)),
  pushSegment: (c) => c.push(c.ir.get(SEGMENTS[segmentOperand(c, 0)].selector)),
  popSegment: (c) => moveToSegment(c, truncate(c.ir, c.top(), 16), () => c.moveStack(c.size / 8)),

  loadFarPointer(c) {
    const { selector, offset } = readFarPointer(c, 1);
    c.ir.call(LOAD_SEGMENT, SEGMENT_NAMES.indexOf(c.instruction.row.mnemonic.slice(1)), selector);
    c.write(0, offset);
    c.ir.resumeAfter();
  },

  rdfsbase: readBase(FS),
  rdgsbase: readBase(GS),
  wrfsbase: writeBase(FS),
  wrgsbase: writeBase(GS),

  swapgs: privileged(({ ir }) => {
    const [current, kernel] = [ir.get(SEGMENTS[GS].base), ir.get(KERNEL_GS_BASE)];
    ir.set(SEGMENTS[GS].base, kernel);
    ir.set(KERNEL_GS_BASE, current);
  }),

  lgdt: privileged((c) => loadTable(c, GDTR)),
  lidt: privileged((c) => loadTable(c, IDTR)),
  sgdt: (c) => storeTable(c, GDTR),
  sidt: (c) => storeTable(c, IDTR),
  lldt: protectedOnly(privileged((c) => finishWith(c, LOAD_LDT, readSelector(c, 0)))),
  ltr: protectedOnly(privileged((c) => finishWith(c, LOAD_TASK_REGISTER, readSelector(c, 0)))),
  sldt: protectedOnly((c) => c.write(0, c.ir.get(LDTR.selector))),
  str: protectedOnly((c) => c.write(0, c.ir.get(TR.selector))),

  lar: protectedOnly((c) => ask(c, Question.Rights)),
  lsl: protectedOnly((c) => ask(c, Question.Limit)),
  verr: protectedOnly((c) => ask(c, Question.Readable)),
  verw: protectedOnly((c) => ask(c, Question.Writable)),

  arpl: protectedOnly((c) => {
    const { ir } = c;
    const selector = c.readForWrite(0);
    const least = ir.and(c.read(1), 3);
    const raises = ir.lessUnsigned(ir.and(selector, 3), least);
    c.write(0, ir.select(raises, ir.or(ir.and(selector, ~3), least), selector));
    c.flags.update({ zero: raises });
  }),
};
