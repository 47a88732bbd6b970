import type { Value } from "../../../engine/ir/node.js";
import type { DataAccess, EmitContext, Semantics, SemanticsTable, TransferKind } from "../context.js";
import { type Instruction, NONE, PC, SP } from "../../../encoding/arm/instruction.js";
import { View } from "../state.js";
import { shiftedOperand } from "./shifter.js";

export const BYTE: DataAccess = { size: 1 };
export const HALFWORD: DataAccess = { size: 2 };
export const WORD: DataAccess = { size: 4 };
const SIGNED_BYTE: DataAccess = { size: 1, signed: true };
const SIGNED_HALFWORD: DataAccess = { size: 2, signed: true };

const unprivileged = (access: DataAccess): DataAccess => ({ ...access, view: View.Unprivileged });

/** Where an access goes, and what write-back makes of its base. */
interface Addressing {
  readonly address: Value;
  readonly moved: Value;
}

function single(context: EmitContext, instruction: Instruction): Addressing {
  const { ir } = context;
  const { n, m, imm } = instruction;
  let moved: Value;
  if (m === NONE) moved = context.offsetFrom(n, imm);
  else if (instruction.add) moved = ir.add(context.read(n), shiftedOperand(context, instruction));
  else moved = ir.subtract(context.read(n), shiftedOperand(context, instruction));
  return { address: instruction.index ? moved : context.read(n), moved };
}

function block(context: EmitContext, { n, add, index }: Instruction, bytes: number): Addressing {
  const { ir } = context;
  const base = context.read(n);
  const moved = ir.add(base, add ? bytes : -bytes);
  return { address: ir.add(add ? base : moved, add === index ? 4 : 0), moved };
}

/** It takes effect only if the access succeeds. */
function writeBack(context: EmitContext, { n, writeback }: Instruction, { address, moved }: Addressing): Value {
  if (writeback) context.write(n, moved);
  return address;
}

/** The address of a single or dual access. It writes the base back. */
function singleAddress(context: EmitContext, instruction: Instruction): Value {
  return writeBack(context, instruction, single(context, instruction));
}

/** The lowest address of a block of `bytes` bytes. It writes the base back. */
export function blockAddress(context: EmitContext, instruction: Instruction, bytes: number): Value {
  return writeBack(context, instruction, block(context, instruction, bytes));
}

function transferKind({ n, writeback }: Instruction): TransferKind {
  return n === SP && writeback ? "return" : "jump";
}

/** The registers of a list, lowest first. */
export function listedRegisters(list: number): number[] {
  const registers: number[] = [];
  for (let rest = list; rest !== 0; rest &= rest - 1) registers.push(31 - Math.clz32(rest & -rest));
  return registers;
}

function load(access: DataAccess): Semantics {
  return (context, instruction) => {
    const { t } = instruction;
    if (t !== PC) return context.write(t, context.load(singleAddress(context, instruction), access));
    const addressing = single(context, instruction);
    const target = context.load(addressing.address, access);
    context.exchange(target, transferKind(instruction), () => writeBack(context, instruction, addressing));
  };
}

function store(access: DataAccess): Semantics {
  return (context, instruction) => {
    const value = context.read(instruction.t);
    context.store(singleAddress(context, instruction), access, value);
  };
}

export const LOADS_AND_STORES: SemanticsTable = {
  ldr: load(WORD),
  ldrb: load(BYTE),
  ldrh: load(HALFWORD),
  ldrsb: load(SIGNED_BYTE),
  ldrsh: load(SIGNED_HALFWORD),
  str: store(WORD),
  strb: store(BYTE),
  strh: store(HALFWORD),

  ldrt: load(unprivileged(WORD)),
  ldrbt: load(unprivileged(BYTE)),
  ldrht: load(unprivileged(HALFWORD)),
  ldrsbt: load(unprivileged(SIGNED_BYTE)),
  ldrsht: load(unprivileged(SIGNED_HALFWORD)),
  strt: store(unprivileged(WORD)),
  strbt: store(unprivileged(BYTE)),
  strht: store(unprivileged(HALFWORD)),

  ldrd(context, instruction) {
    const words = context.loadWords(singleAddress(context, instruction), 2);
    context.write(instruction.t, words[0]);
    context.write(instruction.u, words[1]);
  },
  strd(context, instruction) {
    const words = [context.read(instruction.t), context.read(instruction.u)];
    context.storeWords(singleAddress(context, instruction), words);
  },

  ldm(context, instruction) {
    const registers = listedRegisters(instruction.imm);
    const addressing = block(context, instruction, registers.length * 4);
    const words = context.loadWords(addressing.address, registers.length);
    const commit = (): void => {
      writeBack(context, instruction, addressing);
      registers.forEach((register, position) => register === PC || context.write(register, words[position]));
    };
    if (registers.at(-1) === PC) context.exchange(words[words.length - 1], transferKind(instruction), commit);
    else commit();
  },
  stm(context, instruction) {
    const words = listedRegisters(instruction.imm).map((register) => context.read(register));
    context.storeWords(blockAddress(context, instruction, words.length * 4), words);
  },
};
