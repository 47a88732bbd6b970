import { LiteralPools } from "../arm/pools.js";
import type { Assembler } from "../assembler.js";
import { littleEndian, repeated } from "../bytes.js";
import { Cursor } from "../cursor.js";
import { emitInteger } from "../directives/data.js";
import { ignore } from "../directives/files.js";
import { align } from "../directives/space.js";
import type { Subsection } from "../sections.js";
import type { Directive, Directives, Target, TargetFactory } from "../target.js";
import { emitInstruction } from "./encoder.js";
import { isRegister, OperandReader } from "./reader.js";

/** A64, with floating point and Advanced SIMD. */
export const arm64Target: TargetFactory = (assembler) => new Arm64Target(assembler);

const NOP = littleEndian(0xd503201fn, 4);
const LITERAL = /[^,]*,\s*=/y;

const doublewords: Directive = (cursor, assembler) =>
  cursor.list(() => {
    assembler.target.data?.();
    emitInteger(assembler, assembler.expression(cursor), 8);
  });

class Arm64Target implements Target {
  readonly architecture = "arm64";
  readonly bits = 64;
  readonly comment = "";
  readonly wordSize = 4;
  readonly alignUnit = "power";

  private readonly aliases = new Map<string, string>();
  private readonly mapped = new Map<Subsection, string>();
  /** For words, and for doublewords. */
  private readonly pools: readonly LiteralPools[];

  readonly directives: Directives = {
    ".arch": ignore,
    ".arch_extension": ignore,
    ".cpu": ignore,
    ".variant_pcs": ignore,
    ".xword": doublewords,
    ".dword": doublewords,
    ".ltorg": () => this.pools.forEach((pool) => pool.flush()),
    ".pool": () => this.pools.forEach((pool) => pool.flush()),
    ".unreq": (cursor) => void this.aliases.delete(cursor.expectName().toLowerCase()),
    ".inst": (cursor, assembler) =>
      cursor.list(() => {
        this.begin();
        emitInteger(assembler, assembler.expression(cursor), 4);
      }),
  };

  constructor(private readonly assembler: Assembler) {
    this.pools = [new LiteralPools(assembler, 4), new LiteralPools(assembler, 8)];
  }

  instruction(name: string, cursor: Cursor): void {
    const { assembler, aliases } = this;
    const mnemonic = name.toLowerCase();
    const reader = new OperandReader(assembler, cursor, aliases);
    if (cursor.match(/\.req\b/iy)) {
      const [position, register = ""] = [cursor.position, reader.word()];
      if (!isRegister(register)) throw cursor.error("this is not a register", position);
      aliases.set(mnemonic, register);
      return;
    }
    if (name === "") throw cursor.expected("an instruction");
    this.begin();
    const start = cursor.position;
    if (!/^ldr(sw)?$/.test(mnemonic) || !cursor.match(LITERAL)) return emitInstruction(assembler, mnemonic, reader);
    const rewritten = new OperandReader(
      assembler,
      new Cursor(`${cursor.text.slice(0, cursor.text.indexOf("=", start))}.`),
      aliases,
    );
    rewritten.cursor.position = start;
    const register = rewritten.word() ?? "";
    if (!/^[wxsd]/.test(register)) throw cursor.error("a literal has 32 or 64 bits", start);
    rewritten.cursor.position = start;
    const pool = this.pools[Number(mnemonic === "ldr" && /^[xd]/.test(register))];
    emitInstruction(assembler, mnemonic, rewritten, pool.add(assembler.expression(cursor)));
  }

  padding(): (size: number) => Uint8Array {
    return (size) => Uint8Array.from([...new Uint8Array(size & 3), ...repeated(NOP, size & ~3)]);
  }

  data(): void {
    if (this.assembler.subsection.section.flags.executable) this.map("$d");
  }

  finish(): void {
    for (const pool of this.pools) pool.flushAll();
  }

  private map(name: string): void {
    const { subsection, mappingSymbols } = this.assembler;
    if (this.mapped.get(subsection) !== name) mappingSymbols.push(this.assembler.here(name));
    this.mapped.set(subsection, name);
  }

  /** An instruction that follows data is aligned first. */
  private begin(): void {
    const { assembler } = this;
    const { section } = assembler.subsection;
    if (this.mapped.get(assembler.subsection) === "$d") align(assembler, 4, () => []);
    section.alignment = Math.max(section.alignment, 4);
    this.map("$x");
  }
}
