// How assembly time grows with the source: 100,000 lines should take at most 12 times as long as 10,000.
import { buildSource } from "../../src/machines/source.js";

const MOST = 12;
const ROUNDS = 5;

/** Ten lines of a kernel's mix: labels, relaxed branches both ways, a macro call, data and constants. */
const ROUTINES: Record<string, [preamble: string, routine: (index: number) => string]> = {
  a32: [".syntax unified; .arm; .macro sync; dsb; isb; .endm", arm],
  thumb: [".syntax unified; .thumb; .macro sync; dsb; isb; .endm", arm],
  x86: [
    ".macro sync; mfence; .endm",
    (index) => `f${index}: pushq %rbx
      1: movq ${8 * (index % 100)}(%rdi), %rax
      addq $${index}, %rax
      jne 1b
      jc f${Math.max(0, index - (index % 9))}
      jz 2f
      sync
      2: call f${index >> 1}
      ret
      .p2align 4`,
  ],
};

function arm(index: number): string {
  return `f${index}: push {r4, lr}
    1: ldr r0, =${0x12340000 + index}
    adds r1, r0, #${index & 0xff}
    bne 1b
    bcs f${Math.max(0, index - (index % 19))}
    beq 2f
    sync
    2: bl f${index >> 1}
    pop {r4, pc}
    .ltorg`;
}

/** The mean over as many runs as make 100,000 lines, so that both sizes meet as much noise and garbage collection. */
async function milliseconds(set: string, lines: number): Promise<number> {
  const [preamble, routine] = ROUTINES[set];
  const source = [preamble, ...Array.from({ length: lines / 10 }, (_, index) => routine(index))].join("\n");
  const runs = 100_000 / lines;
  const start = performance.now();
  for (let run = 0; run < runs; run++) {
    const { image } = await buildSource("bench.s", source, { machine: set === "x86" ? "x86" : "arm" });
    if (image.file.length < lines) throw new Error("the image is too small");
  }
  return (performance.now() - start) / runs;
}

for (const set of Object.keys(ROUTINES)) {
  let [large, small] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    large = Math.min(large, await milliseconds(set, 100_000));
    small = Math.min(small, await milliseconds(set, 10_000));
  }
  const times = `10,000 lines ${small.toFixed(0)} ms, 100,000 lines ${large.toFixed(0)} ms`;
  console.log(`${set.padEnd(6)} ${times}, ratio ${(large / small).toFixed(1)} (at most ${MOST})`);
  if (large / small > MOST) process.exitCode = 1;
}
