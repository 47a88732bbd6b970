// What the core's own system registers do, by the names in the last column of their table.
import { TLBI } from "../../../check/tlb/arm64-rules.js";
import type { Operation } from "../../../check/tlb/rules.js";
import { UnsupportedError } from "../../../common/errors.js";
import { foldAddress } from "../../../engine/address.js";
import { defineHelper } from "../../../engine/helper.js";
import type { Slot } from "../../../engine/state.js";
import { LINES, MASKS } from "../../arm/state.js";
import { FPSCR, Fpscr } from "../../arm/vfp/state.js";
import type { Arm64Cpu } from "../cpu.js";
import { flagsOf, readFlags, setFlags, writeFlags } from "../semantics/flags.js";
import * as slots from "../state.js";
import { MODE_OWN_STACK, MODE_STRICT_ALIGNMENT, Pstate, SATURATION, SCTLR, SP_EL0 } from "../state.js";
import { ExceptionClass } from "../syndromes.js";
import { Register } from "../translation-controls.js";
import { writeMasks } from "./instructions.js";
import type { Behaviour, Behaviours } from "./registers.js";

const EXCEPTION_REGISTERS: Readonly<Record<string, Slot>> = {
  SPSR_EL1: slots.SPSR,
  ELR_EL1: slots.ELR,
  ESR_EL1: slots.ESR,
  FAR_EL1: slots.FAR,
  VBAR_EL1: slots.VBAR,
};
const TRANSLATION_REGISTERS: Readonly<Record<string, number>> = {
  TTBR0_EL1: Register.TTBR0,
  TTBR1_EL1: Register.TTBR1,
  TCR_EL1: Register.TCR,
  MAIR_EL1: Register.MAIR,
};

/** CCSIDR_EL1 by CSSELR_EL1: the level-1 data and instruction caches, and level 2. They are QEMU's values. */
const CACHE_SIZES = [0x700fe01a, 0x201fe00a, 0x707fe07a];
/** SCTLR_EL1.A and DZE */
const [CHECK_ALIGNMENT, ZERO_AT_EL0] = [1 << 1, 1 << 14];
const PROHIBITED = 1 << 4;
const ZERO_BLOCK = 64;
/** The bits of the shared slot that are FPCR, and those that are FPSR. */
const CONTROL_BITS = Fpscr.Rounding | Fpscr.FlushToZero | Fpscr.DefaultNaN | Fpscr.AlternativeHalf;
const STATUS_BITS = 0x9f;
/** In ID_AA64PFR0_EL1. */
const GIC_REGISTERS = 1 << 24;

const useResult = defineHelper<Arm64Cpu>(({ mmu }) => mmu.useResult());

function floatRegisters({ engine: { state } }: Arm64Cpu): Behaviours {
  const { words } = state;
  const part = (bits: number): Required<Pick<Behaviour, "read" | "write" | "emitRead" | "emitWrite">> => ({
    read: () => words[FPSCR] & bits,
    write: (value) => (words[FPSCR] = (words[FPSCR] & ~bits) | (value & bits)),
    emitRead(emitter) {
      emitter.requireFloat();
      return emitter.ir.and(emitter.ir.get(FPSCR), bits);
    },
    emitWrite(emitter, value) {
      const { ir } = emitter;
      emitter.requireFloat();
      ir.set(FPSCR, ir.or(ir.and(ir.get(FPSCR), ~bits), ir.and(ir.narrow(value), bits)));
    },
  });
  const status = part(STATUS_BITS);
  return {
    floatControl: part(CONTROL_BITS),
    floatStatus: {
      read: () => status.read() | (state.read(SATURATION) ? Fpscr.Saturation : 0),
      write(value) {
        status.write(value, 0);
        state.write(SATURATION, BigInt(value & Fpscr.Saturation));
      },
      emitRead(emitter) {
        const { ir } = emitter;
        return ir.or(
          status.emitRead(emitter),
          ir.select(ir.vector("v128.any_true", ir.get(SATURATION)), Fpscr.Saturation, 0),
        );
      },
      emitWrite(emitter, value) {
        const { ir } = emitter;
        status.emitWrite(emitter, value);
        ir.set(SATURATION, ir.splat(32, ir.and(ir.narrow(value), Fpscr.Saturation)));
      },
    },
    floatAccess: {
      slot: slots.CPACR,
      emitWrite(emitter, value) {
        emitter.ir.set(slots.CPACR, value);
        emitter.floatIsEnabled = false;
      },
    },
  };
}

function statusRegisters({ engine }: Arm64Cpu): Behaviours {
  const { state } = engine;
  return {
    exception: ({ name }) => ({ slot: EXCEPTION_REGISTERS[name] }),
    flags: {
      read: () => flagsOf(state) << 28,
      write: (value) => setFlags(state, value >>> 28),
      emitRead: (emitter) => emitter.ir.shiftLeft(readFlags(emitter), 28),
      emitWrite: (emitter, value) => writeFlags(emitter, emitter.ir.shiftRight(emitter.ir.narrow(value), 28)),
    },
    masks: {
      read: () => state.words[MASKS],
      write(value) {
        state.words[MASKS] = value & Pstate.Masks;
        engine.attend();
      },
      emitRead: ({ ir }) => ir.get(MASKS),
      emitWrite: ({ ir }, value) => writeMasks(ir, ir.and(ir.narrow(value), Pstate.Masks)),
    },
    stackSelector: {
      read: () => Number((engine.mode & MODE_OWN_STACK) !== 0),
      write: (value) => (engine.mode = (engine.mode & ~MODE_OWN_STACK) | (value & 1 ? MODE_OWN_STACK : 0)),
    },
    // It is UNDEFINED while it is the stack pointer.
    userStack: {
      slot: SP_EL0,
      emitRead(emitter) {
        emitter.raiseIf(emitter.ir.constant(~emitter.ir.mode & MODE_OWN_STACK), ExceptionClass.Unknown);
        return emitter.ir.get(SP_EL0);
      },
      emitWrite(emitter, value) {
        if (emitter.ir.mode & MODE_OWN_STACK) emitter.ir.set(SP_EL0, value);
        else emitter.raise(ExceptionClass.Unknown);
      },
    },
    pendingInterrupts: { read: () => state.words[LINES] },
  };
}

function memoryRegisters({ engine, mmu, registers }: Arm64Cpu): Behaviours {
  const { words } = engine.state;
  const result = registers.allocate();
  return {
    control: {
      slot: SCTLR,
      write(value) {
        mmu.write(Register.SCTLR, value);
        engine.mode = (engine.mode & ~MODE_STRICT_ALIGNMENT) | (value & CHECK_ALIGNMENT ? MODE_STRICT_ALIGNMENT : 0);
      },
    },
    translation({ name }) {
      const register = TRANSLATION_REGISTERS[name];
      return { slot: registers.allocate(), write: (low, high) => mmu.write(register, low, high) };
    },
    invalidate({ name }) {
      const operation = TLBI.get(name) as Operation;
      return { write: (low, high) => mmu.invalidateBy(operation, low, high) };
    },
    translate: ({ name }) => ({
      write(low, high) {
        const par = mmu.addressTranslation(foldAddress(low, high), name.includes("E0"), name.endsWith("W"));
        [words[result], words[result + 1]] = [par.low, par.high];
        mmu.expectResult();
      },
    }),
    translationResult: {
      slot: result,
      emitRead({ ir }) {
        ir.call(useResult);
        return ir.get(result);
      },
    },
    cacheSize: { read: () => CACHE_SIZES[words[registers.slotOf("CSSELR_EL1")]] ?? 0 },
    zeroBlock: ({ reset }): Behaviour => ({
      emitRead: ({ ir, atEl0 }) =>
        atEl0
          ? ir.select(ir.and(ir.narrow(ir.get(SCTLR)), ZERO_AT_EL0), reset, reset | PROHIBITED)
          : ir.constant(reset),
    }),
    zero: {
      emitWrite: ({ ir }, address) =>
        ir.storeVectors(ir.and(address, -ZERO_BLOCK), new Array(ZERO_BLOCK / 16).fill(ir.splat(8, 0))),
    },
  };
}

export function coreBehaviours(cpu: Arm64Cpu): Behaviours {
  const { registers, engine } = cpu;
  return {
    ...floatRegisters(cpu),
    ...statusRegisters(cpu),
    ...memoryRegisters(cpu),
    processorFeatures: ({ reset }) => ({
      read: () => reset | ([...registers.all.values()].some(({ name }) => name === "ICC_SRE_EL1") ? GIC_REGISTERS : 0),
    }),
    // Bit 0 of each enables something: a breakpoint, a watchpoint or, in MDSCR_EL1, single steps.
    debugControl: ({ name }) => ({
      slot: registers.allocate(),
      write(value) {
        if (value & 1)
          throw new UnsupportedError(`the guest's own breakpoints, watchpoints and steps (${name}) are not supported`);
      },
    }),
    lock: { write: (value) => (engine.state.words[registers.slotOf("OSLSR_EL1")] = 8 | ((value & 1) << 1)) },
  };
}
