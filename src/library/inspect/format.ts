// Values as text, much as GDB shows them.
import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { floatOf } from "../../image/dwarf/floats.js";
import type { Shape } from "./types.js";
import type { Value } from "./value.js";

export interface FormatOptions {
  /** Shows every integer, enumeration and pointer, given its value and its width. */
  readonly number?: (value: bigint, bits: number) => string;
  /** Shows only the plain integers. */
  readonly integer?: (value: bigint, signed: boolean) => string;
  /** How many scalars to show before `...`. */
  readonly most?: number;
}

interface Surroundings {
  symbolAt(address: bigint): string | undefined;
  peek(address: bigint, length: number): Uint8Array;
}

const LONGEST_STRING = 200;
const DEEPEST = 12;
/** So many equal elements in a row are shown once. */
const REPEATS = 10;
/** No more of an array's elements are looked at. */
const MOST_ELEMENTS = 4096;
const ESCAPES: Readonly<Record<number, string | undefined>> = { 9: "\\t", 10: "\\n", 13: "\\r", 92: "\\\\" };

export function formatValue(value: Value, surroundings: Surroundings, options: FormatOptions = {}): string {
  return new Formatter(surroundings, options).format(value, 0);
}

function quoted(bytes: Iterable<number>, quote: string): string {
  const letters = [...bytes].map((byte) => {
    const letter = String.fromCharCode(byte);
    if (letter === quote) return `\\${quote}`;
    return ESCAPES[byte] ?? (byte >= 0x20 && byte < 0x7f ? letter : `\\${byte.toString(8).padStart(3, "0")}`);
  });
  return quote + letters.join("") + quote;
}

/** A value that is no enumerator may be a set of those that are single bits. */
function enumeratorText({ enumerators = new Map<string, bigint>() }: Shape, value: bigint): string {
  const exact = [...enumerators].find(([, each]) => each === value);
  if (exact) return exact[0];
  const flags = [...enumerators].filter(([, each]) => each > 0n && (each & (each - 1n)) === 0n && value & each);
  const areFlags = [...enumerators.values()].every((each) => (each & (each - 1n)) === 0n);
  const isCovered = flags.reduce((all, [, each]) => all | each, 0n) === value;
  return areFlags && isCovered && flags.length > 0 ? `(${flags.map(([name]) => name).join(" | ")})` : String(value);
}

class Formatter {
  private room: number;
  /** Repeated elements take no room, but they take time. */
  private workLeft = 16 * MOST_ELEMENTS;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly options: FormatOptions,
  ) {
    this.room = options.most ?? 200;
  }

  /** Memory that cannot be read is an error only for the whole. */
  format(value: Value, depth: number): string {
    const { kind, members } = value.type.shape;
    this.workLeft--;
    if (kind === "function") return this.address(value.toBigInt());
    if (kind === "array" || kind === "struct" || kind === "union") {
      if (depth >= DEEPEST) return "{...}";
      if (kind === "array") return this.array(value, depth + 1);
      return members ? this.structure(value, depth + 1) : "<incomplete type>";
    }
    this.room--;
    if (!value.isScalar) return `<${value.type.name}>`;
    const bits = value.read();
    return bits === undefined ? "<optimised out>" : this.scalar(value.type.shape, bits);
  }

  private get isFull(): boolean {
    return this.room <= 0 || this.workLeft <= 0;
  }

  private scalar(shape: Shape, bits: bigint): string {
    const { kind, size, target } = shape;
    if (kind === "float") return String(size === 4 ? Number(floatOf(bits, 4).toPrecision(9)) : floatOf(bits, size));
    if (this.options.number) return this.options.number(bits, 8 * size);
    if (kind === "bool" && bits < 2n) return String(bits === 1n);
    if (kind === "char") return `${bits} ${quoted([Number(bits & 0xffn)], "'")}`;
    if (kind === "enum") return enumeratorText(shape, bits);
    if (kind !== "pointer") return this.options.integer?.(bits, shape.signed === true) ?? String(bits);
    const bytes =
      target?.kind === "char" && /\bchar\b/.test(target.name) && bits !== 0n
        ? this.surroundings.peek(bits, LONGEST_STRING)
        : [];
    if (bytes.length === 0) return this.address(bits);
    const end = bytes.indexOf(0 as never);
    return `${hex(bits)} ${end < 0 ? `${quoted(bytes, '"')}...` : quoted(bytes.slice(0, end), '"')}`;
  }

  private address(address: bigint): string {
    const symbol = address === 0n ? undefined : this.surroundings.symbolAt(address);
    return hex(address) + (symbol ? ` <${symbol}>` : "");
  }

  private structure(value: Value, depth: number): string {
    const parts = [];
    for (const { name, value: member } of value.members) {
      if (this.isFull) return `{${[...parts, "..."].join(", ")}}`;
      parts.push((name === undefined ? "" : `${name} = `) + this.part(member, depth, parts.length === 0));
    }
    return `{${parts.join(", ")}}`;
  }

  private array(value: Value, depth: number): string {
    const { count, target } = value.type.shape;
    if (!count) return value.place ? this.address(value.place.address) : "{}";
    const text = !this.options.number && target?.kind === "char" ? this.text(value, count) : undefined;
    if (text) return text;
    const runs: { text: string; count: number }[] = [];
    let index = 0;
    for (; index < Math.min(count, MOST_ELEMENTS) && !this.isFull; index++) {
      const { room } = this;
      const [last, text] = [runs.at(-1), this.part(value.element(index), depth, index === 0)];
      if (last?.text !== text) runs.push({ text, count: 1 });
      else if (++last.count > 1) this.room = room;
    }
    const parts = runs.flatMap((run) =>
      run.count >= REPEATS ? `${run.text} <repeats ${run.count} times>` : Array<string>(run.count).fill(run.text),
    );
    return `{${[...parts, ...(index < count ? ["..."] : [])].join(", ")}}`;
  }

  /** An array of characters up to its trailing zeros. */
  private text(value: Value, count: number): string | undefined {
    const bytes = Array.from({ length: Math.min(count, LONGEST_STRING) }, (_, index) => value.element(index).read());
    if (bytes.includes(undefined)) return undefined;
    const shown = bytes.slice(0, bytes.findLastIndex(Boolean) + 1).map((byte) => Number(byte) & 0xff);
    [this.room, this.workLeft] = [this.room - 1 - (shown.length >> 2), this.workLeft - bytes.length];
    return quoted(shown, '"') + (count > LONGEST_STRING ? "..." : "");
  }

  private part(value: Value, depth: number, isFirst: boolean): string {
    try {
      return this.format(value, depth);
    } catch (error) {
      if (isFirst || !(error instanceof InputError)) throw error;
      return "<unreadable>";
    }
  }
}
