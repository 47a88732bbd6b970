/** The spellings of each value of an operand. The first is the one to print; case does not matter when reading. */
export type Names = readonly (readonly string[] | undefined)[];

function names(text: string): Names {
  return text.split(" ").map((spellings) => (spellings === "?" ? undefined : spellings.split("/")));
}

function numbered(count: number, ...prefixes: string[]): Names {
  return Array.from({ length: count }, (_, index) => prefixes.map((prefix) => prefix + index));
}

/** Every order of the letters that `bits` selects, the most significant bit standing for the first letter. */
function letterSets(letters: string, bits: number): string[] {
  const orders = (rest: string[]): string[] =>
    rest.length === 0
      ? [""]
      : rest.flatMap((first) => orders(rest.filter((other) => other !== first)).map((tail) => first + tail));
  return orders([...letters].filter((_, index) => (bits >> (letters.length - 1 - index)) & 1));
}

const REGISTERS = names(
  "r0/a1 r1/a2 r2/a3 r3/a4 r4/v1 r5/v2 r6/v3 r7/v4/wr r8/v5 r9/v6/sb sl/r10/v7 fp/r11/v8 ip/r12 sp/r13 lr/r14 pc/r15",
);

function statusFields(): Names {
  const older: Record<number, string[]> = { 1: ["_ctl"], 8: ["_flg"], 9: ["", "_all"] };
  const application: Record<number, string[]> = { 4: ["APSR_g"], 8: ["APSR_nzcvq", "APSR"], 12: ["APSR_nzcvqg"] };
  return Array.from({ length: 32 }, (_, value) => {
    const suffixes = [...letterSets("fsxc", value & 15).map((set) => `_${set}`), ...(older[value & 15] ?? [])];
    return [...suffixes.map((suffix) => (value & 16 ? "SPSR" : "CPSR") + suffix), ...(application[value] ?? [])];
  });
}

/** Indexed by R:SYSm. */
function bankedRegisters(): Names {
  const bank = (mode: string): string => ["R8", "R9", "R10", "R11", "R12", "SP", "LR"].map((r) => r + mode).join(" ");
  const modes = "LR_irq SP_irq LR_svc SP_svc LR_abt SP_abt LR_und SP_und ? ? ? ? LR_mon SP_mon ELR_hyp SP_hyp";
  const saved = "SPSR_fiq ? SPSR_irq ? SPSR_svc ? SPSR_abt ? SPSR_und ? ? ? ? ? SPSR_mon ? SPSR_hyp";
  return names(`${bank("_usr")} ? ${bank("_fiq")} ? ${modes} ${"? ".repeat(14)}${saved}`);
}

function barrierOptions(): Names {
  const known = names("? ? oshst osh ? ? nshst/unst nsh/un ? ? ishst/shst ish/sh ? ? st sy/");
  return known.map((spellings, value) => [...(spellings ?? []), `#${value}`]);
}

export const REGISTER_NAMES: readonly string[] = REGISTERS.map((spellings) => spellings?.[0] ?? "");
export const CONDITION_NAMES: readonly string[] = "eq ne cs cc mi pl vs vc hi ls ge lt gt le al".split(" ");
export const SHIFT_NAMES: readonly string[] = ["lsl", "lsr", "asr", "ror", "rrx"];

/** Functions, so that running a program does not pay for spellings. An empty spelling means "left out". */
export const NAMES = {
  register: () => REGISTERS,
  single: () => numbered(32, "s"),
  double: () => numbered(32, "d"),
  quadword: () => numbered(16, "q"),
  condition: () => names("eq ne cs/hs cc/lo mi pl vs vc hi ls ge lt gt le al"),
  shift: () => names("lsl/asl lsr asr ror"),
  sign: () => names("- /+"),
  writeback: () => names(" !"),
  endian: () => names("le be"),
  status: () => names("CPSR/APSR SPSR"),
  statusFields,
  bankedRegisters,
  barrierOptions,
  interruptFlags: () => Array.from({ length: 8 }, (_, bits) => letterSets("aif", bits)),
  coprocessor: () => numbered(16, "p", ""),
  coprocessorRegister: () => numbered(16, "c", "cr"),
  floatingPointSystem: () => names("fpsid fpscr ? ? ? mvfr2 mvfr1 mvfr0 fpexc fpinst fpinst2"),
} satisfies Record<string, () => Names>;
