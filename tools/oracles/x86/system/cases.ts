/** Random uses of the system instructions, and random page tables. */
import { hex } from "../../../../src/common/format.js";
import { Random } from "../../../../src/common/random.js";
import {
  type Case,
  codeSelector,
  dataSelector,
  FIRST,
  LANDING,
  type Mode,
  SECOND,
  SELECTORS_END,
  STACK,
  TARGET,
  USER_ALIAS,
} from "./harness.js";
import { REAL_MODE_FAMILIES } from "./real-mode-cases.js";

const [CODE, DATA, ANY] = [
  [0x18, 0x1a, 0x1b, 0x1c, 0x1e],
  [0x12, 0x13, 0x16, 0x10],
  Array.from({ length: 32 }, (_, type) => type),
];
/** Task gates and TSSs, which would switch tasks. */
const TASK_TYPES = [1, 3, 5, 9, 11];
/** The status flags, IF, DF, IOPL, AC and ID. */
const FLAGS = 0x243ed5;
const GATE_VECTOR = 0x40;

class Maker {
  readonly long: boolean;
  /** The prefix of the general registers' names, and the suffix for their size. */
  readonly r: string;
  readonly suffix: string;
  ring = 0;

  constructor(
    readonly random: Random,
    readonly mode: Mode,
  ) {
    this.long = mode === "long";
    [this.r, this.suffix] = this.long ? ["%r", "q"] : ["%e", "l"];
  }

  /** Usually the given value. */
  near(value: number): number {
    return this.random.chance(0.7) ? value : this.random.below(4);
  }

  selector(slot: number, privilege = this.ring): number {
    const { random } = this;
    const index = random.chance(0.92) ? slot | random.pick([0, 0, 4]) : random.pick([0, 0, 8, 0x10, SELECTORS_END]);
    return index | this.near(privilege);
  }

  store(place: string, ...words: number[]): string {
    return words.map((word, index) => `movl $${hex(word)}, ${place} + ${4 * index}`).join("; ");
  }

  inTables(slot: number, ...words: number[]): string {
    return `descriptor ${slot}, ${words.map((word) => hex(word)).join(", ")}`;
  }

  access(types: readonly number[], privilege: number): number {
    const type = this.random.pick(this.random.chance(0.85) ? types : ANY.filter((each) => !TASK_TYPES.includes(each)));
    return (type | (this.near(privilege) << 5) | (this.random.chance(0.9) ? 0x80 : 0)) << 8;
  }

  /** It covers all that a case touches, since QEMU checks no limit on data. */
  segment(slot: number, types: readonly number[], privilege = this.ring, withoutBits = 0): string {
    const access = this.access(types, privilege) & ~withoutBits;
    const expandsDown = (access & 0x1c00) === 0x1400;
    const size = this.long && access & 0x800 ? this.random.pick([2, 2, 2, 4, 0]) : this.random.pick([4, 4, 4, 0]);
    return this.inTables(slot, expandsDown ? 0 : 0xffff, access | (size << 20) | (expandsDown ? 0 : 0x8f0000));
  }

  gate(types: readonly number[], target: number, extra: number): number[] {
    const access = this.access(types, 3);
    return [LANDING | (this.selector(SECOND, target) << 16), (access & 0x1000 ? access & 0xe000 : access) | extra];
  }

  /** Goes on in `ring`, with random flags and a stack. */
  enter(alias = 0, flags = this.random.word() & FLAGS & ~0x40000): string {
    const frame = [dataSelector(this.ring), STACK, flags | 2, codeSelector(this.ring), `1f + ${alias}`];
    const data = `mov $${dataSelector(3)}, %eax; mov %eax, %ds; mov %eax, %es`;
    return `${data}; ${frame.map((value) => `push $${value}`).join("; ")}; iret${this.suffix}; 1:`;
  }

  control(register: string, bits: readonly number[], chance = 0.5): string {
    const mask = bits.reduce((all, bit) => all | (this.random.chance(chance) ? 1 << bit : 0), 0);
    if (register === "efer") return `mov $0xc0000080, %ecx; rdmsr; or $${mask}, %eax; wrmsr`;
    return `mov %${register}, ${this.r}ax; or $${mask}, ${this.r}ax; mov ${this.r}ax, %${register}`;
  }

  modelRegister(number: number, low: number, high = 0): string {
    return `mov $${hex(number)}, %ecx; mov $${hex(low)}, %eax; mov $${hex(high)}, %edx; wrmsr`;
  }
}

const FAMILIES: Readonly<Record<string, (m: Maker) => string[]>> = {
  "segment loads"(m) {
    const register = m.random.pick(["ds", "es", "fs", "gs", "ss", "ss"]);
    const chosen = m.selector(FIRST);
    // In 64-bit code QEMU takes a null SS whatever its RPL.
    const selector = m.long && register === "ss" && chosen < 4 ? m.ring : chosen;
    const forms = [`mov $${selector}, %eax; mov %eax, %${register}`];
    if (!m.long || /[fg]s/.test(register)) forms.push(`push $${selector}; pop %${register}`);
    if (!m.long || /[fgs]s/.test(register))
      forms.push(`${m.store("operand", 0x1234, selector)}; l${register} operand, %ebx`);
    return [m.segment(FIRST, register === "ss" ? DATA : [...DATA, ...CODE]), m.enter(), m.random.pick(forms)];
  },

  "descriptor queries"(m) {
    const { random } = m;
    // QEMU accepts the 16-bit system types and the task gate in long mode too.
    const access = m.access(ANY, m.ring);
    const isLegacyType = m.long && (access & 0x1800) === 0;
    const descriptor = m.inTables(
      FIRST,
      random.word(),
      (random.word() & ~0xff00) | access | (isLegacyType ? 0x800 : 0),
    );
    const query = random.pick([
      "lsl %ax, %ebx",
      "lsl %ax, %bx",
      "verr %ax",
      "verw %ax",
      "lar %ax, %bx",
      "lar %ax, %ebx; setz %cl; and $0xf0ff00, %ebx; cmp %eax, %eax",
    ]);
    return [descriptor, m.enter(), `mov $${m.selector(FIRST)}, %eax; ${query}`];
  },

  "far jumps and calls"(m) {
    const transfer = `${m.store("operand", LANDING, m.selector(FIRST))}; ${m.random.pick(["ljmp", "lcall"])}l *operand`;
    if (m.random.chance(0.4)) return [m.segment(FIRST, CODE), m.enter(), transfer];
    const target = m.random.below(m.ring + 1);
    const gate = m.gate(m.long ? [12] : [12, 12, 4], target, m.long ? 0 : m.random.below(3));
    // A call through a gate to conforming code keeps the ring; QEMU takes the segment's DPL.
    const code = m.segment(SECOND, CODE, target, 0x400);
    return [m.inTables(FIRST, ...gate), code, m.enter(), "push $0x11; push $0x22", transfer];
  },

  returns(m) {
    const target = m.ring + m.random.below(4 - m.ring);
    const isInterrupt = m.random.chance(0.6);
    const flags = isInterrupt ? [(m.random.word() & FLAGS & ~0x40000) | 2] : [];
    const stack = m.selector(SECOND, target);
    // In long mode QEMU takes a null SS whatever its RPL and the code's size, so those are made right.
    const [ss, cs] = m.long && stack < 4 ? [target, codeSelector(target)] : [stack, m.selector(FIRST, target)];
    const frame = [ss, STACK - 0x100, ...flags, cs, LANDING];
    const tables = [m.segment(FIRST, CODE, target), m.segment(SECOND, DATA, target)];
    const own = `mov $${dataSelector(m.ring)}, %eax; mov %eax, %fs`;
    return [
      ...tables,
      m.enter(),
      own,
      ...frame.map((value) => `push $${value}`),
      (isInterrupt ? "iret" : "lret") + m.suffix,
    ];
  },

  "interrupt gates"(m) {
    const target = m.random.below(m.ring + 1);
    const ist = m.long ? m.random.pick([0, 2]) : 0;
    const gate = m.gate(m.long ? [14, 15] : [14, 15, 6, 7], target, ist);
    const place = `idt + ${GATE_VECTOR * (m.long ? 16 : 8)}`;
    return [
      m.store(place, ...gate),
      m.segment(SECOND, CODE, target),
      m.enter(),
      `push $1; int $${GATE_VECTOR}${ist ? " # IST" : ""}`,
    ];
  },

  // The second time, all that they touch is in the fast TLB.
  "interrupts in the kernel"(m) {
    const { random, r, suffix } = m;
    m.ring = 0;
    const place = `idt + ${(GATE_VECTOR + 1) * (m.long ? 16 : 8)}`;
    const gate = `mov $2f, %eax; mov %ax, ${place}; shr $16, %eax; mov %ax, ${place} + 6; movw $${random.pick([0x8e00, 0x8f00])}, ${place} + 4`;
    const flags = `xorl $${random.word() & FLAGS}, ${m.long ? 16 : 8}(${r}sp)`;
    const handler = `2: mov (${r}sp), ${r}bx; mov ${r}sp, ${r}cx; pushf; pop ${r}dx; ${flags}; iret${suffix}`;
    const spoil = random.pick(["nop", "nop", "andb $~1, gdt + 13", "andb $~2, gdt + 21"]);
    const call = `int $${GATE_VECTOR + 1}`;
    return [gate, m.enter(), `sub $${random.below(40)}, ${r}sp`, call, spoil, call, call, "jmp 3f", handler, "3:"];
  },

  "table registers"(m) {
    m.ring = m.random.pick([0, 0, 0, 3]);
    const [instruction, template, type] = m.random.pick([
      ["ltr", 0x80, 9],
      ["lldt", 0x90, 2],
    ] as const);
    const copy = [0, 4].map((offset) => `mov gdt + ${template + offset}, %eax; mov %eax, gdt + ${FIRST + offset}`);
    const access = `movb $${m.access([type, type, type, 11], 0) >> 8}, gdt + ${FIRST + 5}`;
    const selector = m.selector(FIRST);
    const store = `${m.random.pick(["sgdt", "sidt"])} operand; mov operand, %ebx; mov operand + 4, %ecx; smsw %edx`;
    return [
      ...copy,
      access,
      m.enter(),
      store,
      `mov $${selector & 0xfffc ? selector : FIRST}, %eax; ${instruction} %ax`,
    ];
  },

  privilege(m) {
    const { random, r } = m;
    const port = 0x30 + random.below(8);
    const instructions = [
      ...["cli", "sti", "clts", "wbinvd", "invlpg operand", "stac", "clac", "int3", "ud2"],
      ...[`mov %cr0, ${r}bx`, `mov %cr4, ${r}bx`, `mov ${r}sp, %cr2`, `mov %dr7, ${r}bx`, "mov $0xe, %eax; lmsw %ax"],
      ...["fninit; fnstcw operand; mov operand, %bx", "fwait", "stmxcsr operand; mov operand, %ebx"],
      ...Array<string>(3).fill(`push $${random.word() & FLAGS & ~0x40000}; popf`),
      ...["%al", "%ax", "%eax"].map((register) => `in $${port}, ${register}; mov $0, %eax`),
      "mov $0xc0000080, %ecx; rdmsr",
      "push $0x102; popf; nop",
      "xor %ecx, %ecx; div %ecx",
      m.ring > 0 ? "hlt" : "nop",
      ...(m.long
        ? ["swapgs; swapgs", "wrfsbase %rsp; rdfsbase %rbx", "bts $55, %rbx; mov (%rbx), %eax"]
        : ["mov $3, %ebx; arpl %bx, %cx"]),
    ];
    const controls = [m.control("cr0", [1, 2, 3], 0.3), m.control("cr4", [9, 16])];
    return [
      m.store("bitmap + 6", random.word() & random.word() & 0xffff),
      ...controls,
      m.enter(),
      random.pick(instructions),
    ];
  },

  "system calls"(m) {
    const { random } = m;
    const instruction = random.pick([
      "sysenter",
      "sysexitl",
      ...(m.long ? ["syscall", "sysretq", "sysretl", "sysexitq"] : []),
    ]);
    if (instruction !== "sysenter" && instruction !== "syscall" && random.chance(0.7)) m.ring = 0;
    const registers = [
      m.modelRegister(0x174, random.pick([8, 8, 8, 0])),
      m.modelRegister(0x175, STACK - 0x200),
      m.modelRegister(0x176, LANDING),
    ];
    if (m.long) {
      registers.push(m.control("efer", [0], 0.8), m.modelRegister(0xc0000081, 0, 0x330008));
      // QEMU 7.2 clears the status flags and DF whatever the mask says.
      registers.push(
        m.modelRegister(0xc0000082, LANDING + 4),
        m.modelRegister(0xc0000084, (random.word() & FLAGS) | 0xcd5),
      );
      registers.push(`mov $${(random.word() & FLAGS & ~0x40000) | 2}, %r11d`);
    }
    const targets = `mov $${LANDING + 4}, %edx; mov $${/ret/.test(instruction) ? LANDING + 4 : STACK - 0x300}, %ecx`;
    return [...registers, m.enter(), targets, instruction];
  },

  paging(m) {
    const { random, mode, r } = m;
    m.ring = random.pick([0, 3]);
    const slots = {
      long: ["root + 8", "level3", "level2 + 16", "level1"],
      pae: ["level2 + 16", "level1"],
      legacy: ["root + 1028", "level1"],
    }[mode];
    const large = random.pick([1, 1, 1, 2, ...(m.long ? [3] : [])]);
    const bit = (position: number, chance: number): number => (random.chance(chance) ? 1 << position : 0);
    const entries = slots.map((slot, index) => {
      const level = slots.length - index;
      let low = bit(0, 0.95) | bit(1, 0.8) | bit(2, 0.8) | (random.word() & 0xe78);
      if (level === large && level > 1)
        low |= 0x80 | bit(12, 0.3) | bit(mode === "legacy" ? 21 : 13 + random.below(8), 0.1);
      else low |= bit(7, level === 1 ? 0.3 : level === 4 ? 0.03 : 0);
      const frame = level > large ? `level${level - 1}` : level === 3 ? 0 : TARGET;
      const high = bit(31, 0.12) | bit(8 + random.below(12), 0.03) | bit(20 + random.below(7), 0.05);
      const upper = mode === "legacy" ? "" : `; ${m.store(`${slot} + 4`, high)}`;
      return `movl $${frame} + ${low}, ${slot}${upper}; movl $${slot}, watched + ${4 * index}`;
    });
    const address = (m.long ? 2n ** 39n : 2n ** 30n) + BigInt(TARGET + 0x10);
    const access = random.pick([`mov (${r}bx), %eax`, `movw $0x80cd, (${r}bx)`, `orb $0, (${r}bx)`, `jmp *${r}bx`]);
    const controls = [m.control("cr0", [16]), m.control("efer", [11], 0.7), m.control("cr4", [20, 21], 0.4)];
    const flush = `andb $~4, directory; mov %cr3, ${r}ax; mov ${r}ax, %cr3`;
    return [
      ...entries,
      flush,
      ...controls,
      m.enter(m.ring ? USER_ALIAS : 0, bit(18, 0.4)),
      `mov $${address}, ${r}bx`,
      access,
    ];
  },
};

const ALL_FAMILIES: typeof FAMILIES = {
  ...FAMILIES,
  ...Object.fromEntries(Object.entries(REAL_MODE_FAMILIES).map(([name, make]) => [name, (m: Maker) => make(m.random)])),
};

export const FAMILY_NAMES = Object.keys(ALL_FAMILIES);

/** PAE differs from 32-bit paging in nothing else, so it has only the paging cases. */
export function randomCases(mode: Mode, perFamily: number, seed: number): Case[] {
  const maker = new Maker(new Random(seed), mode);
  return { legacy: FAMILY_NAMES, pae: ["paging"], long: Object.keys(FAMILIES) }[mode].flatMap((family) =>
    Array.from({ length: perFamily }, () => {
      maker.ring = maker.random.below(4);
      return { family, code: ALL_FAMILIES[family](maker).join("\n") };
    }),
  );
}
