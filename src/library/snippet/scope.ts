import { dottedPath, type Lvalue, type Path } from "../../check/assertions/paths.js";
import { type Range, rangeAt } from "../../check/assertions/ranges.js";
import type { Space } from "../../check/assertions/space.js";
import type { Backing, Inconsistency, Scope } from "../../check/assertions/values.js";
import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { didYouMean } from "../../common/suggest.js";
import { addressFromBigInt } from "../../engine/address.js";
import { viewOf } from "../../engine/contracts.js";
import type { Machine } from "../../machines/machine.js";
import type { Names } from "../../image/names.js";
import type { Platform } from "./platforms/platform.js";
import { backingOf } from "./backing.js";
import { CNames } from "./c-names.js";
import { type DeclaredSpace, inconsistencies } from "./consistency.js";

/** A register, or a part of one. */
export interface RegisterField {
  readonly register: string;
  readonly shift: number;
  readonly bits: number;
}

const ARM_ALIASES = { sl: "r10", fp: "r11", ip: "r12", r13: "sp", r14: "lr", r15: "pc", mair0: "prrr", mair1: "nmrr" };

/** Every name for a register that a test may use. */
function registerFields({ cpu }: Machine): Map<string, RegisterField> {
  const fields = new Map(
    cpu.registers.map(({ name, bits }) => [name.toLowerCase(), { register: name, shift: 0, bits }]),
  );
  const add = (alias: string, of: string, bits?: number, shift = 0): void => {
    const field = fields.get(of);
    if (field && !fields.has(alias)) fields.set(alias, { register: field.register, shift, bits: bits ?? field.bits });
  };
  if (cpu.architecture === "arm") for (const [alias, of] of Object.entries(ARM_ALIASES)) add(alias, of);
  else if (cpu.architecture === "arm64") {
    for (const [alias, of] of Object.entries({ fp: "x29", lr: "x30" })) add(alias, of);
    for (let number = 0; number <= 30; number++) add(`w${number}`, `x${number}`, 32);
  } else {
    add("pc", "rip");
    for (const name of ["ax", "bx", "cx", "dx", "si", "di", "bp", "sp", "ip", "flags"]) add(`e${name}`, `r${name}`, 32);
    for (const name of ["ax", "bx", "cx", "dx", "si", "di", "bp"]) add(name, `r${name}`, 16);
    for (const letter of "abcd") for (const shift of [0, 8]) add(letter + (shift ? "h" : "l"), `r${letter}x`, 8, shift);
    for (let number = 8; number < 16; number++)
      for (const [suffix, bits] of Object.entries({ d: 32, w: 16, b: 8 }))
        add(`r${number}${suffix}`, `r${number}`, bits);
  }
  return fields;
}

/** Both CPUs number it so. */
const USER_VIEW = 1;

const FIELDS = new WeakMap<Machine, Map<string, RegisterField>>();

/** The state that `old` looks at. */
export interface Moment {
  readonly registers: ReadonlyMap<string, bigint>;
  readonly space: Space;
}

/** What a test has declared. */
export interface Declared {
  readonly constants: ReadonlyMap<string, bigint>;
  /** By name, the first one first. */
  readonly spaces: ReadonlyMap<string, DeclaredSpace>;
  /** Just before the last run or call. */
  readonly earlier?: Moment;
}

/** What the names in an assertion mean on a machine: now, or at an earlier moment. */
export class MachineScope implements Scope {
  private readonly fields: Map<string, RegisterField>;

  constructor(
    private readonly machine: Machine,
    private readonly names: Names,
    private readonly platform: Platform,
    private readonly declared: Declared,
    readonly hint: (text: string) => void,
    private readonly moment?: Moment,
  ) {
    this.fields = FIELDS.get(machine) ?? registerFields(machine);
    FIELDS.set(machine, this.fields);
  }

  get addressBits(): number {
    return this.machine.engine.addressBits;
  }

  field(name: string): RegisterField | undefined {
    return this.fields.get(name === "result" ? this.platform.resultRegister : name.toLowerCase());
  }

  value(name: string): bigint {
    const { constants } = this.declared;
    const value =
      constants.get(name) ??
      this.register(name) ??
      this.names.addressOf(name) ??
      this.member(name)?.read() ??
      this.c.enumerator(name);
    if (value !== undefined) return value;
    const known = [...constants.keys(), ...this.names.list(), ...this.fields.keys()];
    throw new InputError(`there is no constant, register or symbol "${name}"${didYouMean(name, known)}`);
  }

  widthOf(name: string): number | undefined {
    return this.declared.constants.has(name) ? undefined : (this.field(name) ?? this.member(name))?.bits;
  }

  pointer(name: string): bigint {
    return this.member(name)?.address ?? this.symbol(name).value;
  }

  sizeOf(name: string): bigint {
    const ofType = this.names.symbolNamed(name) || name.includes(".") ? undefined : this.c.sizeOf(name);
    if (ofType !== undefined) return ofType;
    const { size } = this.member(name) ?? this.symbol(name);
    if (size === 0) throw new InputError(`the symbol ${name} has no size; write ${name}..+LENGTH`);
    return BigInt(size);
  }

  lvalue(path: Path): Lvalue {
    return this.c.lvalue(path);
  }

  /** For a name such as `current.asid`, unless a symbol has that name. */
  member(name: string): Lvalue | undefined {
    const path = dottedPath(name);
    const isPath =
      path.steps.length > 0 && !this.names.symbolNamed(name) && this.names.symbolNamed(path.name)?.kind === "object";
    return isPath ? this.lvalue(path) : undefined;
  }

  offsetOf(type: string, path: Path): bigint {
    return this.c.offsetOf(type, path);
  }

  variableSize(name: string): number | undefined {
    const symbol = this.declared.constants.has(name) || this.field(name) ? undefined : this.names.symbolNamed(name);
    return symbol?.kind === "object" ? symbol.size : undefined;
  }

  space(root?: bigint): Space {
    return this.moment?.space ?? this.platform.space(root);
  }

  inconsistent(): Range[] {
    return (this.machine.reportFields().inconsistent ?? []).map(({ va, size }) => rangeAt(va, size));
  }

  inconsistencies(within: Range): Inconsistency[] {
    return inconsistencies(this.machine, this.declared.spaces, within);
  }

  staleCause(va: bigint): string | undefined {
    const origin = this.machine.tlbModel?.explainStale(addressFromBigInt(va))?.origin?.pc;
    if (origin === undefined) return undefined;
    const within = this.names.rangeAt(origin);
    const symbol = within
      ? ` (${within.name}${origin > within.address ? `+${hex(origin - within.address)}` : ""})`
      : "";
    return `no invalidation followed the instruction at VA ${hex(origin, 8)}${symbol}`;
  }

  mode(): string {
    return this.platform.mode?.() ?? (viewOf(this.machine.engine.mode) === USER_VIEW ? "user" : "kernel");
  }

  backing(physical: Range): Backing[] {
    return backingOf(this.machine.engine.memory, physical);
  }

  before(): Scope {
    const { machine, names, platform, declared, hint } = this;
    if (!declared.earlier) throw new InputError("old() needs an earlier run or call");
    return new MachineScope(machine, names, platform, declared, hint, declared.earlier);
  }

  capture(): Moment {
    const { cpu } = this.machine;
    const registers = new Map(cpu.registers.map(({ name }) => [name, cpu.readRegister(name)]));
    return { registers, space: this.space().freeze() };
  }

  private get c(): CNames {
    return new CNames(
      this.names,
      () => this.space(),
      this.machine.engine.addressBits > 32 && this.field("result")?.bits === 64 ? 8 : 4,
    );
  }

  private register(name: string): bigint | undefined {
    const field = this.field(name);
    if (!field) return undefined;
    const whole = this.moment?.registers.get(field.register) ?? this.machine.cpu.readRegister(field.register);
    return BigInt.asUintN(field.bits, whole >> BigInt(field.shift));
  }

  private symbol(name: string): { value: bigint; size: number } {
    const symbol = this.names.symbolNamed(name);
    if (!symbol) throw new InputError(`there is no symbol "${name}"${didYouMean(name, this.names.list())}`);
    return symbol;
  }
}
