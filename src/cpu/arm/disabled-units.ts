// A floating-point or Advanced SIMD instruction is UNDEFINED until its unit is turned on (ARMv7-A manual, B1.11).
import type { Moment } from "../../check/tlb/rules.js";
import type { Core } from "../../engine/core.js";
import type { Diagnosis } from "../diagnosis.js";
import { decodeArm, decodeThumb, isWideThumb } from "../../encoding/arm/decode.js";
import type { ArmMmu } from "./mmu.js";
import { CPACR, MODE_THUMB, MODE_USER } from "./state.js";
import { FPEXC, FPEXC_ENABLE } from "./vfp/state.js";

const ENABLE = "first set bits 23:20 of the CPACR; isb; set FPEXC.EN with vmsr (or compile with -mgeneral-regs-only)";

/** For an undefined instruction: the control that keeps it from running, if it is a valid one. */
export function diagnoseUndefined({ memory, state }: Core, mmu: ArmMmu, { pc, mode }: Moment): Diagnosis | undefined {
  const [first, second] = [pc, pc + 2].map((va) => {
    const host = memory.hostOf(mmu.physicalOf?.(va) ?? -1);
    return host === 0 ? 0 : memory.view.getUint16(host, true);
  });
  const isThumb = (mode & MODE_THUMB) !== 0;
  if (isThumb && !isWideThumb(first)) return undefined;
  const encoding = (isThumb ? decodeThumb(((first << 16) | second) >>> 0) : decodeArm((second << 16) | first))
    ?.encoding;
  if (encoding === undefined || !(encoding.simd || encoding.operation.startsWith("v"))) return undefined;
  const { words } = state;
  if (~words[CPACR] & ((mode & MODE_USER ? 3 : 1) << 20))
    return { text: "the CPACR denies access to coprocessors 10 and 11", fix: ENABLE };
  if ((words[FPEXC] & FPEXC_ENABLE) === 0)
    return { text: "FPEXC.EN is clear", fix: "first set FPEXC.EN, bit 30, with vmsr" };
  return encoding.simd && words[CPACR] < 0
    ? { text: "CPACR.ASEDIS is set", fix: "first clear bit 31 of the CPACR; isb" }
    : undefined;
}
