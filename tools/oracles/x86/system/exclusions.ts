/** What is left out of the comparison, and why. */
import type { Outcome } from "./compare.js";
import type { Case, Mode } from "./harness.js";

const [ACCESSED, RESUME, VIRTUAL_8086] = [0x20n, 0x10000n, 0x20000n];
const WATCHED = ["m0", "m1", "m2", "m3"] as const;
const PAGE_FAULT = 14n;

export function normalise(outcome: Outcome, { family, code }: Case, mode: Mode): Outcome {
  // A 32-bit frame has no stack pointer unless the ring changed.
  if (mode !== "long" && (outcome.cs & 3n) === 0n && !(outcome.flags & VIRTUAL_8086)) outcome.sp = outcome.ss = 0n;
  // QEMU 7.2 does not set RF in the frame of a fault (SDM, volume 3, 17.3.1.1).
  outcome.flags &= ~RESUME;
  if (family === "paging" && outcome.vector === PAGE_FAULT) {
    // A walk that ends in a fault may or may not set accessed bits on its way.
    for (const entry of WATCHED) outcome[entry] &= ~ACCESSED;
    // QEMU 7.2 leaves P clear beside RSVD (4.7), and faults on a read-modify-write as on a read.
    if (outcome.error & 8n) outcome.error |= 1n;
    if (code.includes("orb $0")) outcome.error |= 2n;
  }
  if (/far|returns|gates/.test(family)) {
    // QEMU does not set a descriptor's accessed bit when a transfer loads CS or SS (3.4.5.1).
    for (const entry of WATCHED) outcome[entry] &= ~0x100n;
  }
  // A jump through a call gate to a segment that is not present gives #NP; QEMU gives #GP.
  if (code.includes("ljmp") && code.includes("push $0x11") && outcome.vector === 11n) outcome.vector = 13n;
  // A return to a stack segment that is not present gives #SS; QEMU gives #NP.
  if (family === "returns" && outcome.vector === 12n) outcome.vector = 11n;
  if (family === "interrupt gates" && mode === "long") {
    // QEMU 7.2 doubles the index of an IDT entry in an error code, and makes SS null for an IST in the same ring (6.14.4).
    if (outcome.error === 0x402n) outcome.error = 0x202n;
    if (code.includes("# IST")) outcome.ss &= 3n;
  }
  return outcome;
}
