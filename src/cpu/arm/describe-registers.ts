// CP15's values in words.
import { hex } from "../../common/format.js";
import { WRITE_NOT_READ } from "./exception-kinds.js";
import { AbortCause, faultStatus, faultWords } from "./mmu.js";

/** `other` reads the low word of another register. */
type Describer = (value: bigint, other: (name: string) => number) => string;

const LONG_STATUS = 1 << 9;
const LONG_PAR = 1 << 11;

const field = (value: bigint, lowest: number, count: number): number =>
  Number(BigInt.asUintN(count, value >> BigInt(lowest)));

function setBits(value: bigint, names: Readonly<Record<number, string>>): string[] {
  return Object.entries(names).flatMap(([bit, name]) => (field(value, Number(bit), 1) ? [name] : []));
}

const SYSTEM_CONTROL_BITS = {
  1: "alignment checks",
  2: "data cache",
  10: "SWP",
  11: "branch prediction",
  12: "instruction cache",
  13: "high vectors",
  19: "WXN",
  20: "UWXN",
  25: "big-endian exceptions",
  28: "TEX remap",
  29: "access flag",
  30: "Thumb exceptions",
};

const LEVELLED = [
  AbortCause.Translation,
  AbortCause.AccessFlag,
  AbortCause.Domain,
  AbortCause.Permission,
  AbortCause.ExternalOnWalk,
];

/** A DFSR's or IFSR's status field. */
function faultInWords(status: number): string {
  const long = (status & LONG_STATUS) !== 0;
  const code = status & (long ? 0x23f : 0x40f);
  for (const cause of [AbortCause.Alignment, AbortCause.External, AbortCause.Debug, ...LEVELLED]) {
    const levels = LEVELLED.includes(cause) ? (long ? [1, 2, 3] : [1, 2]) : [0];
    const level = levels.find((candidate) => faultStatus(cause, long, candidate) === code);
    if (level !== undefined) return faultWords(cause, level);
  }
  return status === 0 ? "no fault" : "reserved status";
}

const longFormat = (other: (name: string) => number): boolean => other("TTBCR") >>> 31 === 1;

const tableBase: Describer = (value, other) =>
  longFormat(other)
    ? `table at PA ${hex(BigInt.asUintN(40, value) & ~0x1fn, 8)}, ASID ${field(value, 48, 8)}`
    : `table at PA ${hex(BigInt.asUintN(32, value) & ~0x7fn, 8)}`;

const timerControl: Describer = (value) =>
  [field(value, 0, 1) ? "on" : "off", ...setBits(value, { 1: "masked", 2: "expired" })].join(", ");

const DESCRIBERS: Readonly<Record<string, Describer | undefined>> = {
  SCTLR: (value) => [field(value, 0, 1) ? "MMU on" : "MMU off", ...setBits(value, SYSTEM_CONTROL_BITS)].join(", "),
  TTBR0: tableBase,
  TTBR1: tableBase,
  TTBCR(value) {
    if (field(value, 31, 1) === 0) {
      return [`short descriptors, N=${field(value, 0, 3)}`, ...setBits(value, { 4: "PD0", 5: "PD1" })].join(", ");
    }
    const sizes = `long descriptors, T0SZ=${field(value, 0, 3)}, T1SZ=${field(value, 16, 3)}`;
    return [sizes, ...setBits(value, { 7: "EPD0", 22: "ASID in TTBR1", 23: "EPD1" })].join(", ");
  },
  CONTEXTIDR: (value, other) =>
    longFormat(other) ? `process ${value}` : `ASID ${field(value, 0, 8)}, process ${value >> 8n}`,
  DACR(value) {
    const domains = Array.from({ length: 16 }, (_, domain) => domain);
    const groups = ["client", "reserved", "manager"].flatMap((name, index) => {
      const members = domains.filter((domain) => field(value, 2 * domain, 2) === index + 1);
      return members.length === 0 ? [] : [`${name}: ${members.length === 16 ? "all" : members.join(" ")}`];
    });
    return groups.join("; ") || "no access";
  },
  DFSR: (value) =>
    faultInWords(Number(value)) + (value === 0n ? "" : Number(value) & WRITE_NOT_READ ? ", write" : ", read"),
  IFSR: (value) => faultInWords(Number(value)),
  PAR(value) {
    const long = (field(value, 0, 12) & LONG_PAR) !== 0;
    if (field(value, 0, 1) === 0) return `PA ${hex(BigInt.asUintN(long ? 40 : 32, value) & ~0xfffn, 8)}`;
    return faultInWords(long ? LONG_STATUS | field(value, 1, 6) : field(value, 1, 4) | (field(value, 5, 1) << 10));
  },
  CPACR(value) {
    const access = ["denied", "privileged only", "reserved", "allowed"][field(value, 20, 2)];
    return `floating point: ${access}${field(value, 31, 1) ? "; Advanced SIMD: disabled" : ""}`;
  },
  CNTP_CTL: timerControl,
  CNTV_CTL: timerControl,
};

export function describeRegister(name: string): Describer | undefined {
  return DESCRIBERS[name];
}
