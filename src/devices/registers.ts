import type { Severity } from "../common/findings.js";
import { formatSize, hex } from "../common/format.js";
import type { Host } from "../common/host.js";
import type { Stateful } from "../engine/contracts.js";
import type { Device } from "../engine/memory/physical-memory.js";

/**
 * What a register permits. Breaking a right is a finding; `write-ignored` and `zero` are for hardware whose manual
 * defines the result ("WI" and "RAZ/WI").
 */
export type RegisterAccess = "read-write" | "read-only" | "write-only" | "write-ignored" | "zero";

/** One register, or an array of them. Without `read` and `write` it is plain storage. */
export interface Register {
  readonly offset: number;
  /** In bytes; 4 unless stated. */
  readonly width?: 1 | 2 | 4;
  /** The length of an array, whose elements are `stride` bytes apart (`width` unless stated). */
  readonly count?: number;
  readonly stride?: number;
  /** The permitted access sizes, each aligned to itself; only `width` unless stated. */
  readonly sizes?: readonly number[];
  /** `read-write` unless stated. */
  readonly access?: RegisterAccess;
  readonly reset?: number | readonly number[];
  /** The bits that a write changes; all unless stated. It is no offence to write to the others. */
  readonly writable?: number;
  readonly mustBeZero?: number;
  /** Bits that a write must leave as they are. Give them a reset value that is not 0, so that a blind write shows. */
  readonly mustPreserve?: number;
  /** Gives the value in place of the stored one. */
  read?(index: number): number;
  /** Runs after the value is stored. `lanes` masks the bytes that the guest wrote; the others keep their value. */
  write?(value: number, index: number, lanes: number): void;
}

export interface BrokenRule {
  /** `split`, `fetch`, `size`, `align`, `no-register`, `read-only`, `write-only`, `reserved`, or a device's own. */
  readonly rule: string;
  readonly type?: "read" | "write" | "fetch";
  /** `error` unless stated. */
  readonly severity?: Severity;
  readonly message: string;
  readonly fix?: string;
}

export type RuleReporter = (broken: BrokenRule) => void;

/** Makes each broken rule a `device` finding at the current instruction. */
export function reportTo(host: Host): RuleReporter {
  return ({ type, severity = "error", ...broken }) => {
    const place = host.place();
    // A jump into a device is one mistake, however far it runs on.
    const where = type === "fetch" ? place.pc >> 12n : place.pc;
    host.findings.report(`device ${broken.rule} ${where}`, () => ({
      kind: "device",
      severity,
      ...broken,
      access: { ...place, type },
    }));
  };
}

export interface BankLayout<Name extends string> {
  /** The device, as messages name it. */
  readonly name: string;
  readonly registers: Readonly<Record<Name, Register>>;
  /** Set if the manual says that unlisted offsets read as zero and ignore writes. */
  readonly gapsAreZero?: boolean;
  /** The access sizes of the registers that state none. */
  readonly sizes?: readonly number[];
  /**
   * Set if the real part reads zero and ignores writes where no register is, or where the register lacks that
   * direction. Such an access is then only a warning.
   */
  readonly tolerant?: boolean;
}

/** One element of a register. */
interface Cell {
  readonly register: Register;
  readonly name: string;
  readonly offset: number;
  readonly width: number;
  readonly index: number;
  /** Its position among the stored values. */
  readonly slot: number;
  /** A bit for each size in bytes with which an aligned read or write reaches the register. */
  readonly readSizes: number;
  readonly writeSizes: number;
  /** The register's, with the defaults filled in: every cell has one shape, which keeps accesses fast. */
  readonly writable: number;
  readonly mustBeZero: number;
  readonly mustPreserve: number;
  readonly read: Register["read"];
  readonly write: Register["write"];
}

function makeCell(
  register: Register,
  place: Pick<Cell, "name" | "offset" | "index" | "slot">,
  bankSizes?: readonly number[],
): Cell {
  const { width = 4, access = "read-write", writable = -1, mustBeZero = 0, mustPreserve = 0, read, write } = register;
  const sizes = (register.sizes ?? bankSizes ?? [width]).reduce((mask, size) => mask | (1 << size), 0);
  const readSizes = access === "write-only" || access === "zero" ? 0 : sizes;
  const writeSizes = access === "read-write" || access === "write-only" ? sizes : 0;
  const { name, offset, index, slot } = place;
  return {
    register,
    name,
    offset,
    width,
    index,
    slot,
    readSizes,
    writeSizes,
    writable,
    mustBeZero,
    mustPreserve,
    read,
    write,
  };
}

function isPlain(cell: Cell, sizes: number, offset: number, size: number): boolean {
  return size <= 4 && (sizes & (1 << size)) !== 0 && ((offset - cell.offset) & (size - 1)) === 0;
}

/**
 * A device's registers, and the one place that checks the rules of access (after Tews, Völp and Weber, "Formal Memory
 * Models for the Verification of Low-Level Operating-System Code"). An access that breaks a rule has no side effect: a
 * write is dropped and a read gives all ones. Only a write to reserved bits goes on, with its legal bits.
 */
export class RegisterBank<Name extends string = string> implements Device, Stateful<Uint32Array> {
  readonly name: string;
  private readonly cells: Cell[] = [];
  private readonly cellAtByte: (Cell | undefined)[] = [];
  private readonly firstSlot = {} as Record<Name, number>;
  /** By `slot`, for a device whose every access would be slowed by `get` and `set`. */
  readonly values: Uint32Array;

  constructor(
    private readonly layout: BankLayout<Name>,
    private readonly report: RuleReporter,
  ) {
    this.name = layout.name;
    for (const [name, register] of Object.entries(layout.registers) as [Name, Register][]) {
      const { width = 4, count = 1, stride = width } = register;
      this.firstSlot[name] = this.cells.length;
      for (let index = 0; index < count; index++) {
        const offset = register.offset + index * stride;
        const label = count > 1 ? `${name}[${index}]` : name;
        const cell = makeCell(register, { name: label, offset, index, slot: this.cells.length }, layout.sizes);
        this.cells.push(cell);
        while (this.cellAtByte.length < offset + width) this.cellAtByte.push(undefined);
        this.cellAtByte.fill(cell, offset, offset + width);
      }
    }
    this.values = new Uint32Array(this.cells.length);
    this.reset();
  }

  reset(): void {
    for (const { register, index, slot } of this.cells) {
      const { reset = 0 } = register;
      this.values[slot] = typeof reset === "number" ? reset : reset[index];
    }
  }

  slot(name: Name): number {
    return this.firstSlot[name];
  }

  /** The stored value, for the device's own use: no rule applies and no hook runs. */
  get(name: Name, index = 0): number {
    return this.values[this.firstSlot[name] + index];
  }

  set(name: Name, value: number, index = 0): void {
    this.values[this.firstSlot[name] + index] = value;
  }

  /** The register that holds the byte at `offset`, if any. */
  nameAt(offset: number): string | undefined {
    return this.cellAtByte[offset]?.name;
  }

  steady(offset: number, bytes: number): number | undefined {
    const cell = this.cellAtByte[offset];
    if (cell === undefined || cell.read !== undefined || !isPlain(cell, cell.readSizes, offset, bytes))
      return undefined;
    return this.values[cell.slot] >> (8 * (offset - cell.offset));
  }

  read(offset: number, data: Uint8Array, split: boolean, fetch = false): void {
    const { length } = data;
    const cell = this.cellAtByte[offset];
    if (cell === undefined || split || fetch || !isPlain(cell, cell.readSizes, offset, length)) {
      data.fill(this.decline(fetch ? "fetch" : "read", offset, length, split) === "refused" ? 0xff : 0);
      return;
    }
    const value =
      (cell.read === undefined ? this.values[cell.slot] : cell.read(cell.index)) >> (8 * (offset - cell.offset));
    data[0] = value;
    if (length === 1) return;
    data[1] = value >> 8;
    if (length === 2) return;
    data[2] = value >> 16;
    data[3] = value >> 24;
  }

  write(offset: number, data: Uint8Array, split: boolean): void {
    const cell = this.cellAtByte[offset];
    if (cell === undefined || split || !isPlain(cell, cell.writeSizes, offset, data.length)) {
      this.decline("write", offset, data.length, split);
      return;
    }
    let written = 0;
    let lanes = 0;
    for (let byte = 0; byte < data.length; byte++) {
      const shift = 8 * (offset - cell.offset + byte);
      written |= data[byte] << shift;
      lanes |= 0xff << shift;
    }
    const { writable, mustBeZero, mustPreserve } = cell;
    const old = this.values[cell.slot];
    if (written & mustBeZero) {
      const message = `write of ${hex(written)} to ${this.label(cell)} sets reserved bits ${hex(written & mustBeZero)}`;
      this.report({ rule: "reserved", type: "write", message, fix: `write 0 to bits ${hex(mustBeZero)}` });
    } else if ((written ^ old) & lanes & mustPreserve) {
      const bits = hex((written ^ old) & lanes & mustPreserve);
      const message = `write of ${hex(written)} to ${this.label(cell)} changes reserved bits ${bits}`;
      this.report({
        rule: "reserved",
        type: "write",
        message,
        fix: `read the register first, and keep bits ${hex(mustPreserve)}`,
      });
    }
    const changed = lanes & writable & ~mustBeZero & ~mustPreserve;
    this.values[cell.slot] = (old & ~changed) | (written & changed);
    cell.write?.(this.values[cell.slot], cell.index, lanes);
  }

  save(): Uint32Array {
    return this.values.slice();
  }

  restore(saved: Uint32Array): void {
    this.values.set(saved);
  }

  private label(cell: Cell): string {
    return `${this.name} register ${cell.name}`;
  }

  /** For an access that reaches no register: reports the first rule that it breaks, if any. */
  private decline(
    type: "read" | "write" | "fetch",
    offset: number,
    size: number,
    split: boolean,
  ): "ignored" | "refused" {
    let cell: Cell | undefined;
    for (let byte = 0; byte < size && !cell; byte++) cell = this.cellAtByte[offset + byte];
    const refuse = (rule: string, why: string, fix?: string, severity: Severity = "error"): "refused" => {
      const target = cell ? this.label(cell) : `${this.name} offset ${hex(offset)}`;
      this.report({ rule, type, severity, message: `${type} of ${formatSize(size)} at ${target}: ${why}`, fix });
      return "refused";
    };
    const tolerate = (rule: string, why: string): "ignored" | "refused" => {
      if (!this.layout.tolerant) return refuse(rule, why);
      refuse(rule, `${why}, so the ${type} ${type === "read" ? "gives 0" : "is ignored"}`, undefined, "warning");
      return "ignored";
    };
    if (split) return refuse("split", "it is part of an access that crosses a page", "access the register by itself");
    if (type === "fetch") return refuse("fetch", "a device holds no code", "map the device execute-never");
    if (!cell) return this.layout.gapsAreZero ? "ignored" : tolerate("no-register", "no register is there");

    const { sizes = this.layout.sizes, access = "read-write" } = cell.register;
    if (sizes ? !sizes.includes(size) : size !== cell.width) {
      const permitted =
        sizes && sizes.length > 1 ? `${sizes.join(" or ")} bytes` : formatSize(sizes?.[0] ?? cell.width);
      return refuse("size", `the register takes ${permitted}`, `access it ${permitted} at a time`);
    }
    if (offset < cell.offset || (offset - cell.offset) % size !== 0) {
      return refuse("align", `offset ${hex(offset)} is misaligned`, `access it at offset ${hex(cell.offset)}`);
    }
    if (type === "write" && access === "read-only") return tolerate("read-only", "the register is read-only");
    if (type === "read" && access === "write-only") return tolerate("write-only", "the register is write-only");
    return "ignored";
  }
}
