import type { MachineOptions } from "../../../src/index.js";
import { machineFor } from "../../machines/arm/guest.js";

/** r8 is a megabyte of write-back, executable RAM. r9 is a non-cacheable alias of it, and r10 a Device one. */
export function cachesOn(walks = 0x59): string {
  return `
        .data
        .balign 16384
table:  .org table + 0x100 * 4
        .word 0x41001c12, 0x41000c16
spare:  .org table + 0x400 * 4
        .word 0x40000c0e
        .org table + 0x410 * 4
        .word 0x41000c0e
        .org table + 16384
        .text
        ldr r0, =table + ${walks}
        mcr p15, 0, r0, c2, c0, 0
        mov r0, #1
        mcr p15, 0, r0, c3, c0, 0
        mcr p15, 0, r0, c8, c7, 0
        dsb
        isb
        mrc p15, 0, r0, c1, c0, 0
        orr r0, r0, #5
        orr r0, r0, #0x1000
        mcr p15, 0, r0, c1, c0, 0
        isb
        mov r8, #0x41000000
        mov r9, #0x10000000
        add r10, r9, #0x100000
        b 1f
        .ltorg
1:
`;
}

export const OPERATIONS = {
  DCCMVAU: "c11, 1",
  DCCMVAC: "c10, 1",
  DCCIMVAC: "c14, 1",
  DCIMVAC: "c6, 1",
  ICIMVAU: "c5, 1",
  ICIALLU: "c5, 0",
};

export function operation(name: keyof typeof OPERATIONS, offset = 0): string {
  return `add r0, r8, #${offset}; mcr p15, 0, r0, c7, ${OPERATIONS[name]}\n`;
}

/** Cleans a level, from 1, by set and way. */
export function sweep(level: 1 | 2, ways = level === 1 ? 2 : 16): string {
  return `movw r1, #${level === 1 ? 255 : 2303}
1:      mov r2, #${ways - 1}
2:      lsl r0, r2, #${level === 1 ? 31 : 28}
        orr r0, r0, r1, lsl #6
        orr r0, r0, #${2 * (level - 1)}
        mcr p15, 0, r0, c7, c10, 2
        subs r2, r2, #1
        bge 2b
        subs r1, r1, #1
        bge 1b\n`;
}

export async function findingsOf(source: string, options: MachineOptions = {}) {
  const machine = await machineFor(`${source}\nb .`, { memory: 32 << 20, caches: "on", ...options });
  const stop = machine.run({ maxInstructions: 1e7 });
  if (stop.reason !== "halt") throw new Error(`the guest did not reach its end: ${stop.reason}`);
  return machine.findings;
}
