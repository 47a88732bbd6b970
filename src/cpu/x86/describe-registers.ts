/** The flag registers in words. */
import { hex } from "../../common/format.js";
import { Cr4, PCID_MASK } from "./system/registers.js";

/** The names of the bits from 0 up, with a dot for a bit that has none. */
function bitNames(names: string): (value: bigint) => string {
  const list = names.split(" ");
  return (value) => list.filter((name, bit) => name !== "." && (value >> BigInt(bit)) & 1n).join(" ");
}

const flagNames = bitNames("CF . PF . AF . ZF SF TF IF DF OF . . NT . RF VM AC VIF VIP ID");

export const describeCr0 = bitNames("PE MP EM TS ET NE . . . . . . . . . . WP . AM . . . . . . . . . . NW CD PG");
export const describeCr4 = bitNames(
  ". . TSD DE PSE PAE MCE PGE PCE OSFXSR OSXMMEXCPT . . . . . FSGSBASE PCIDE . . SMEP SMAP",
);
export const describeEfer = bitNames("SCE . . . . . . . LME . LMA NXE");

export function describeFlags(value: bigint): string {
  return `${flagNames(value)} IOPL=${(value >> 12n) & 3n}`.trim();
}

export function describeCr3(value: bigint, cr4: number): string {
  const pcid = cr4 & Cr4.PCIDE ? `, PCID ${Number(value) & PCID_MASK}` : "";
  return `table at PA ${hex(value & ~0x1fn & (pcid ? ~0xfffn : -1n), 8)}${pcid}`;
}
