// Neither oracle can show these: QEMU checks no limits, and not every host has 32-bit segments. The expected vectors are
// those of the SDM, volume 3, sections 5.3 and 5.4.
import { describe, expect, it } from "vitest";
import { assemble } from "../../../src/asm/assemble.js";
import { i386Target } from "../../../src/asm/x86/target.js";
import { CS, DS, ES, RCX, RDI, SS } from "../../../src/encoding/x86/instruction.js";
import { Attribute, SEGMENTS } from "../../../src/cpu/x86/state.js";
import { EmulatedCore, ENGINES } from "../../../tools/oracles/x86/emulated.js";
import { CODE_OFFSET, WINDOW } from "../../../tools/oracles/x86/environments.js";
import { COMPLETED } from "../../../tools/oracles/x86/outcome.js";

const [STACK_FAULT, GENERAL_PROTECTION] = [12, 13];
const { Big, Code, ExpandDown, Unusable, Writable } = Attribute;

describe.each(["interpreter", "compiler"])("on the %s", (engine) => {
  /** The segment's limit is 0x1fff, and every register starts at 0x2000. */
  function run(source, segment, attributes) {
    const core = new EmulatedCore({ codeSize: 32, bases: new Array(6).fill(WINDOW) }, ENGINES[engine]);
    core.registers.words[SEGMENTS[segment].limit] = 0x1fff;
    core.registers.words[SEGMENTS[segment].attributes] = attributes | Big;
    core.registers.updateMode();
    return core.run({
      operation: source,
      code: assemble(source, { target: i386Target }).sections[0].bytes,
      registers: new Array(16).fill(0x2000n),
      rip: BigInt(CODE_OFFSET),
      flags: 0,
      definedFlags: 0,
      poolOffset: 0,
      patchOffset: 0,
      patch: new Uint8Array(),
    });
  }

  it.each([
    ["movl 0x1ffc, %eax", DS, Writable, COMPLETED],
    ["movl 0x1ffd, %eax", DS, Writable, GENERAL_PROTECTION],
    ["movb 0x1fff, %al", DS, Writable, COMPLETED],
    ["cmpxchg8b 0x1ffc", DS, Writable, GENERAL_PROTECTION],
    ["btl %ecx, 0x1c00", DS, Writable, GENERAL_PROTECTION],
    ["lea 0x3000, %eax", DS, Writable, COMPLETED],
    ["movb 0x1fff, %al", DS, Writable | ExpandDown, GENERAL_PROTECTION],
    ["movb 0x2000, %al", DS, Writable | ExpandDown, COMPLETED],
    ["cmpl $1, 0x1000", DS, 0, COMPLETED],
    ["incl 0x1000", DS, 0, GENERAL_PROTECTION],
    ["movb 0x1000, %al", DS, Unusable, GENERAL_PROTECTION],
    ["push %eax", SS, Writable, COMPLETED],
    ["pop %eax", SS, Writable, STACK_FAULT],
    ["push %eax", SS, Writable | ExpandDown, STACK_FAULT],
    ["mov (%ebp), %eax", SS, Writable, STACK_FAULT],
    ["mov %cs:0x1000, %eax", CS, Code | Writable, COMPLETED],
    ["mov %cs:0x1000, %eax", CS, Code, GENERAL_PROTECTION],
    ["mov %eax, %cs:0x1000", CS, Code | Writable, GENERAL_PROTECTION],
    ["jmp .+0x17ff", CS, Code, COMPLETED],
    ["jmp .+0x1800", CS, Code, GENERAL_PROTECTION],
    ["call *%eax", CS, Code, GENERAL_PROTECTION],
  ])("%s, with segment %i of attributes %i, ends with vector %i", (source, segment, attributes, vector) => {
    const outcome = run(source, segment, attributes);
    expect(outcome.vector).toBe(vector);
    if (vector === COMPLETED) return;
    expect(outcome.rip).toBe(BigInt(CODE_OFFSET));
    expect(new Set(outcome.registers)).toEqual(new Set([0x2000n]));
  });

  it("rep stos stops at the limit with the rest of its count", () => {
    const { vector, registers } = run("mov $0x1f00, %edi; rep stosl", ES, Writable);
    expect([vector, registers[RDI], registers[RCX]]).toEqual([GENERAL_PROTECTION, 0x2000n, 0x2000n - 0x40n]);
  });
});
