// The behaviours of the core's own CP14 and CP15 registers.
import { DEBUG_AND_EXECUTION_ENVIRONMENT, SYSTEM_CONTROL } from "../../../../isa/arm/system-registers.js";
import { UnsupportedError } from "../../../common/errors.js";
import { defineHelper, Role } from "../../../engine/helper.js";
import { CACHE_OPERATIONS, CACHE_SIZES } from "../cache-operations.js";
import type { ArmCpu } from "../cpu.js";
import { FAULT_REGISTERS, VECTORS } from "../exceptions.js";
import { MmuRegister, TlbOperation } from "../mmu.js";
import { CPACR, layout, MODE_BIG_ENDIAN, MODE_CHECKS, MODE_STRICT_ALIGNMENT, MODE_THUMB } from "../state.js";
import { dataBarrier, instructionBarrier } from "./barriers.js";
import { type Behaviour, type Behaviours, parseRegisters } from "./coprocessors.js";

const ROWS = parseRegisters(SYSTEM_CONTROL + DEBUG_AND_EXECUTION_ENVIRONMENT);

/** SCTLR */
const ALIGNMENT_CHECK = 1 << 1;
const HIGH_VECTORS = 1 << 13;
const BIG_ENDIAN_EXCEPTIONS = 1 << 25;
const THUMB_EXCEPTIONS = 1 << 30;
const HIGH_VECTOR_BASE = 0xffff0000;

/** The fields of TTBCR in the short-descriptor format, and in the long one, which its top bit selects. */
const TABLE_CONTROL_FIELDS = { short: 0x00000037, long: 0xffc73f87 };

const MONITOR_DEBUG_MODE = 1 << 15;
const OS_LOCK_KEY = 0xc5acce55 | 0;
const OS_LOCKED = 2;

const VBAR = layout.word();
const [PAR_LOW, PAR_HIGH] = layout.words(2);
const [DEBUG_STATUS, OS_LOCK] = layout.words(2);

const MMU_REGISTERS: Readonly<Record<string, MmuRegister>> = {
  TTBR0: MmuRegister.TTBR0,
  TTBR1: MmuRegister.TTBR1,
  CONTEXTIDR: MmuRegister.CONTEXTIDR,
  DACR: MmuRegister.DACR,
  PRRR: MmuRegister.PRRR,
  NMRR: MmuRegister.NMRR,
};

const maintain = defineHelper<ArmCpu>(
  ({ mmu }, index, operand) => mmu.caches?.maintain(index, operand >>> 0),
  Role.Hint,
);

function systemControl({ engine, mmu, coprocessors }: ArmCpu): Behaviours {
  const { words } = engine.state;
  const placeVectors = (): void => {
    const control = mmu.read(MmuRegister.SCTLR);
    const strict = control & ALIGNMENT_CHECK ? MODE_STRICT_ALIGNMENT : 0;
    const state =
      (control & THUMB_EXCEPTIONS ? MODE_THUMB : 0) | (control & BIG_ENDIAN_EXCEPTIONS ? MODE_BIG_ENDIAN : 0);
    words[VECTORS.base] = control & HIGH_VECTORS ? HIGH_VECTOR_BASE : words[VBAR];
    words[VECTORS.mode] = state | strict | (engine.mode & MODE_CHECKS);
    engine.mode = (engine.mode & ~MODE_STRICT_ALIGNMENT) | strict;
  };
  return {
    cacheSize: { read: () => CACHE_SIZES[coprocessors.read(coprocessors.named("CSSELR"))] ?? 0 },
    cache({ name }) {
      const index = CACHE_OPERATIONS.findIndex((operation) => operation.name === name);
      return mmu.caches ? { emit: (ir, operand) => void ir.call(maintain, index, operand) } : {};
    },
    control({ reset }) {
      mmu.write(MmuRegister.SCTLR, reset);
      return {
        read: () => mmu.read(MmuRegister.SCTLR),
        write(value) {
          mmu.write(MmuRegister.SCTLR, value >>> 0);
          placeVectors();
        },
      };
    },
    coprocessorAccess: { slot: CPACR },
    vectorBase: { slot: VBAR, write: placeVectors },
    fault: ({ name }) => ({ slot: FAULT_REGISTERS[name as keyof typeof FAULT_REGISTERS] }),
    instructionBarrier: { emit: instructionBarrier },
    dataBarrier: { emit: (ir) => dataBarrier(ir, true) },
  };
}

const invalidate = defineHelper<ArmCpu>(({ mmu }, operation, operand) => mmu.invalidate(operation, operand >>> 0));
const useResult = defineHelper<ArmCpu>(({ mmu }) => mmu.useResult?.());

function virtualMemory({ engine, mmu }: ArmCpu): Behaviours {
  const { words } = engine.state;
  const invalidation = (operation: TlbOperation): Behaviour => ({
    write: (operand) => mmu.invalidate(operation, operand >>> 0),
    emit(ir, operand) {
      ir.call(invalidate, operation, operand);
      ir.resumeAfter();
    },
  });
  return {
    mmu({ name, wide }) {
      const register = MMU_REGISTERS[name];
      return {
        read: () => mmu.read(register),
        readHigh: () => mmu.readHigh(register),
        write: (low, high) => mmu.write(register, low >>> 0, wide ? high >>> 0 : undefined),
      };
    },
    tableControl: {
      read: () => mmu.read(MmuRegister.TTBCR),
      write: (value) =>
        mmu.write(MmuRegister.TTBCR, (value & TABLE_CONTROL_FIELDS[value < 0 ? "long" : "short"]) >>> 0),
    },
    physicalAddress: ({ wide }) => ({
      slot: PAR_LOW,
      emitCheck: (ir) => void ir.call(useResult),
      ...(wide && { readHigh: () => words[PAR_HIGH], write: (_, high) => (words[PAR_HIGH] = high) }),
    }),
    translate({ name }) {
      const [user, write] = [name.at(-2) === "U", name.at(-1) === "W"];
      return {
        write(address) {
          ({ low: words[PAR_LOW], high: words[PAR_HIGH] } = mmu.addressTranslation(address >>> 0, user, write));
          mmu.expectResult?.();
        },
      };
    },
    invalidateAll: invalidation(TlbOperation.All),
    invalidateAsid: invalidation(TlbOperation.Asid),
    invalidateAddress: invalidation(TlbOperation.Address),
    invalidateAddressAllAsids: invalidation(TlbOperation.AddressAllAsids),
  };
}

function debug({ engine, coprocessors }: ArmCpu): Behaviours {
  const { words } = engine.state;
  /** Each register that can ask for a debug event, with the bits that do. */
  const triggers: (Required<Pick<Behaviour, "slot">> & { name: string; bits: number })[] = [];
  const refuseEvents = (): void => {
    const enabled = triggers.find(({ slot, bits }) => words[slot] & bits);
    if (enabled !== undefined && words[DEBUG_STATUS] & MONITOR_DEBUG_MODE) {
      throw new UnsupportedError(`the guest's own breakpoints and watchpoints (${enabled.name}) are not supported`);
    }
  };
  const trigger = (name: string, bits: number): Behaviour => {
    const slot = coprocessors.allocate();
    triggers.push({ name, slot, bits });
    return { slot, write: refuseEvents };
  };
  return {
    debugStatus: { slot: DEBUG_STATUS, write: refuseEvents },
    debugControl: ({ name }) => trigger(name, 1),
    vectorCatch: ({ name }) => trigger(name, -1),
    osLock: { write: (key) => (words[OS_LOCK] = key === OS_LOCK_KEY ? OS_LOCKED : 0) },
    osLockStatus: ({ reset }) => {
      words[OS_LOCK] = OS_LOCKED;
      return { read: () => reset | words[OS_LOCK] };
    },
  };
}

export function addControlRegisters(cpu: ArmCpu): void {
  cpu.coprocessors.add(ROWS, { ...systemControl(cpu), ...virtualMemory(cpu), ...debug(cpu) });
}
