/**
 * What the comparison with QEMU leaves out, and why. Besides these, no instance breaks a constraint of its table row:
 * the manual calls those UNPREDICTABLE.
 */
import { type Instruction, PC } from "../../../src/encoding/arm/instruction.js";
import type { Case } from "./cases.js";
import { CORE_REGISTERS, OUTCOME, PAGE, Vector } from "./records.js";

/** FPSID, MVFR1 and MVFR0. */
const ID_REGISTERS = [0, 6, 7];

interface Exclusion {
  readonly reason: string;
  /** `it` is ITSTATE. */
  readonly applies: (instruction: Instruction, it: number) => boolean;
}

const isOneOf = (operations: string) => (instruction: Instruction) =>
  operations.split(" ").includes(instruction.encoding.operation);

/** Never generated. */
export const EXCLUDED_INSTRUCTIONS: readonly Exclusion[] = [
  { reason: "WFI and WFE wait for an event, and the harness makes none", applies: isOneOf("wfi wfe") },
  { reason: "HVC calls the board's firmware, which may turn the machine off", applies: isOneOf("hvc") },
  {
    reason: "two numbers of SVC are semihosting calls",
    applies: ({ encoding, imm }) => encoding.operation === "svc" && imm === (encoding.thumb ? 0xab : 0x123456),
  },
  {
    reason: "CP14 and CP15 control the harness, so only TPIDRURW is moved",
    applies: (instruction) => {
      const { coproc, imm, n, m, imm2 } = instruction;
      const isThreadRegister = isOneOf("mrc mcr")(instruction) && [coproc, imm, n, m, imm2].join() === "15,0,13,0,2";
      return isOneOf("mrc mcr mrrc mcrr")(instruction) && coproc >= 14 && !isThreadRegister;
    },
  },
  {
    reason: "QEMU runs some loads and stores of coprocessor 9 as ARMv8.2's half-precision VLDR and VSTR",
    applies: ({ encoding, coproc }) => coproc === 9 && /^(ldc|stc)/.test(encoding.template),
  },
  {
    reason: "QEMU loses the IT state when an SMC is UNDEFINED",
    applies: ({ encoding }, it) => encoding.operation === "smc" && it !== 0,
  },
  {
    reason: "QEMU keeps a stale IT state after SRS, and after VMRS or VMSR of an identification register",
    applies: ({ encoding, word }, it) =>
      it !== 0 &&
      (encoding.operation === "srs" ||
        (/^vm(rs|sr)/.test(encoding.operation) && ID_REGISTERS.includes((word >> 16) & 15))),
  },
  {
    reason: "QEMU returns from an exception by SUBS and MOVS alone, where B9.3.20 has ten more operations",
    applies: ({ encoding, d, setFlags }) => d === PC && setFlags === 1 && !/^(sub|mov)$/.test(encoding.operation),
  },
  {
    reason: "a Thumb branch to its own second halfword runs that as any instruction at all",
    applies: ({ encoding, imm }) =>
      encoding.thumb && encoding.size === 4 && /^bl?$/.test(encoding.operation) && imm === -2,
  },
];

/** These are UNPREDICTABLE in User and System mode, so they start in another. */
export function needsExceptionMode(instruction: Instruction): boolean {
  const { d, setFlags } = instruction;
  return (d === PC && setFlags === 1) || isOneOf("srs rfe eret ldmUser stmUser ldmReturn")(instruction);
}

/** QEMU checks an alignment of 32 bytes as one of 16, so such an instruction never gets an address between the two. */
export function alignsTo32(instruction: Instruction): boolean {
  return instruction.amount === 32 && isSimdAccess(instruction);
}

interface Mask {
  readonly reason: string;
  /** Clears what may differ, and says whether it applied. */
  readonly apply: (outcome: Uint32Array, start: Case) => boolean;
}

const THUMB = 1 << 5;
const IT_BITS = 0x0600fc00;
const DEBUG_EVENT = 2;
const isMultiple = isOneOf("ldm stm ldmUser stmUser ldmReturn ldrd strd vldm vstm vldr vstr srs rfe");
const isSimdAccess = isOneOf("vldMultiple vstMultiple vldLane vstLane vldAllLanes");

/** Whether QEMU took ARMv8's PC alignment fault. ARMv7 leaves such a branch UNPREDICTABLE, and Lookaside runs on. */
export function isPcAlignmentFault(outcome: Uint32Array): boolean {
  return outcome[OUTCOME.vector] === Vector.PrefetchAbort && outcome[OUTCOME.ifsr] === 1;
}

/** Applied to both outcomes before they are compared. */
export const MASKS: readonly Mask[] = [
  {
    reason: "an access of several words that aborts on its second page leaves its registers or memory UNKNOWN",
    apply(outcome, { instructions }) {
      const atBoundary = outcome[OUTCOME.vector] === Vector.DataAbort && outcome[OUTCOME.dfar] % PAGE === 0;
      if (!atBoundary || !(instructions.some(isMultiple) || instructions.some(isSimdAccess))) return false;
      const kept = ["r14_abt", "spsr_abt", "vector", "dfsr", "dfar"].map((name) => OUTCOME[name]);
      outcome.set(outcome.map((value, index) => (kept.includes(index) ? value : 0)));
      return true;
    },
  },
  {
    reason: "a branch to A32 code at an address with bit 1 set is UNPREDICTABLE: Lookaside clears the bit",
    apply(outcome) {
      if (outcome[OUTCOME.vector] !== Vector.PrefetchAbort || outcome[OUTCOME.spsr_abt] & THUMB) return false;
      const wasSet = (outcome[OUTCOME.r14_abt] & 2) !== 0;
      outcome[OUTCOME.r14_abt] &= ~2;
      outcome[OUTCOME.ifar] &= ~2;
      return wasSet;
    },
  },

  {
    reason: "a return to A32 code with IT bits set is UNPREDICTABLE: Lookaside clears them",
    apply(outcome, { instructions }) {
      const saved = outcome[OUTCOME.vector] === Vector.Undefined ? OUTCOME.spsr_und : OUTCOME.spsr_abt;
      if (!instructions.some(isOneOf("rfe")) || outcome[saved] & THUMB || (outcome[saved] & IT_BITS) === 0)
        return false;
      outcome[saved] &= ~IT_BITS;
      return true;
    },
  },
  {
    reason: "BKPT leaves IFAR UNKNOWN",
    apply(outcome) {
      if (outcome[OUTCOME.ifsr] !== DEBUG_EVENT) return false;
      outcome[OUTCOME.ifar] = 0;
      return true;
    },
  },
  {
    reason: "bit 20 of an SPSR is reserved, and QEMU keeps ARMv8's IL there",
    apply(outcome, { instructions }) {
      if (!instructions.some(isOneOf("msr"))) return false;
      for (const name of CORE_REGISTERS) if (name.startsWith("spsr")) outcome[OUTCOME[name]] &= ~(1 << 20);
      return true;
    },
  },
];
