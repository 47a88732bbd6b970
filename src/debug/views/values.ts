// Numbers, typed values and types as text.
import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import type { CType, Value, Variable } from "../../library/debugging.js";
import { type Context, frameOf, parse } from "../commands/command.js";

const SIZES: Readonly<Record<string, number | undefined>> = { b: 1, h: 2, w: 4, g: 8 };
const MOST_ITEMS = 65_536;
/** A list of variables shows so many scalars of each. */
const BRIEF = 24;

export interface Format {
  readonly count: number;
  readonly letter: string | undefined;
  readonly size: number | undefined;
  readonly rest: string;
}

/** GDB's `/4xw`. */
export function readFormat(text: string, letters: string): Format {
  const [, digits = "", marks = "", rest = text] = /^\/(\d*)([a-z]*)\s*(.*)$/s.exec(text) ?? [];
  const unknown = [...marks].find((mark) => !letters.includes(mark) && !SIZES[mark]);
  if (unknown) throw new InputError(`there is no format "${unknown}"; use one of ${[...letters].join(", ")}`);
  if (Number(digits) > MOST_ITEMS) throw new InputError(`at most ${MOST_ITEMS} items can be shown at once`);
  const size = [...marks].map((mark) => SIZES[mark]).find(Boolean);
  return { count: Number(digits || 1), letter: [...marks].find((mark) => !SIZES[mark]), size, rest };
}

export function formatNumber({ emulator }: Context, value: bigint, letter: string, bits: number): string {
  const unsigned = value < 0n ? BigInt.asUintN(bits, value) : value;
  const symbol = letter === "a" && emulator.names.symbolAt(unsigned);
  if (letter === "d") return String(unsigned >> BigInt(bits) ? unsigned : BigInt.asIntN(bits, unsigned));
  if (letter === "u") return String(unsigned);
  if (letter === "o") return `0o${unsigned.toString(8)}`;
  if (letter === "t") return `0b${unsigned.toString(2)}`;
  if (letter === "c") return `'${String.fromCharCode(Number(unsigned & 0xffn))}'`;
  return hex(unsigned, letter === "z" ? bits / 4 : 1) + (symbol ? ` <${symbol}>` : "");
}

/** What `print` shows. A plain integer comes in hexadecimal, and then in decimal or in words. */
export function printedLine(context: Context, text: string): string {
  const { inspector, paint } = context;
  const { letter, rest } = readFormat(text, "xzduotca");
  const expression = parse(context, rest);
  const result = expression.evaluate();
  const number =
    letter === undefined ? undefined : (value: bigint, bits: number) => formatNumber(context, value, letter, bits);
  const value =
    typeof result === "bigint" ? result : result.type.kind === "integer" && result.isScalar ? result.read() : undefined;
  let shown: string;
  if (value !== undefined) {
    const bits = 8 * (typeof result === "bigint" ? inspector.pointerBytes : result.type.size);
    shown =
      number?.(value, bits) ??
      `${formatNumber(context, value, "a", bits)}  ${expression.register?.describe?.(value) ?? value}`;
  } else {
    const { type } = result as Value;
    shown =
      (type.kind === "pointer" && !letter ? `(${type.name}) ` : "") + inspector.format(result as Value, { number });
  }
  return paint("plain", `${rest} = ${shown}`);
}

/** In a kernel, a large unsigned number is nearly always an address or a set of bits. */
function briefNumber(value: bigint, signed: boolean): string {
  return signed || value < 4096n ? String(value) : hex(value);
}

/** A value for a list, with no more than `most` of its scalars. */
export function briefly({ inspector }: Context, value: Value, most = BRIEF): string {
  try {
    return inspector.format(value, { most, integer: briefNumber });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `<${error.message}>`;
  }
}

export function variableLine(context: Context, { name, value }: Variable): string {
  const text = briefly(context, value);
  return `${context.paint("label", name)} = ${context.paint(text.startsWith("<") ? "dim" : "plain", text)}`;
}

/** Those that can be evaluated here. */
export function displayLines(context: Context): string[] {
  return context.focus.displays.flatMap(({ id, text }) => {
    try {
      return `${context.paint("dim", `${id}:`)} ${printedLine(context, text)}`;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return error.message.startsWith("there is no") ? [] : context.paint("dim", `${id}: ${text}: ${error.message}`);
    }
  });
}

/** The type that a text names, or that of the value that it gives. */
export function typeIn(context: Context, text: string): CType {
  const named = context.inspector.typeNamed(text, frameOf(context));
  const result = named ? undefined : parse(context, text).evaluate();
  if (typeof result === "bigint") throw new InputError(`${text} is a number with no type`);
  return named ?? (result as Value).type;
}

/** A type with its members and their offsets, or its enumerators. It looks through pointers and arrays. */
export function typeLines({ paint }: Context, type: CType): string[] {
  let inner = type;
  for (let depth = 0; depth < 8 && inner.kind !== "function" && inner.shape.target; depth++) inner = inner.shape.target;
  const { members, enumerators, size, kind, signed } = inner.shape;
  const meaning = kind === "integer" || kind === "char" ? `, ${signed ? "signed" : "unsigned"}` : "";
  const sized =
    kind === "function" || kind === "void"
      ? inner.name
      : `${inner.name}: ${size} byte${size === 1 ? "" : "s"}${meaning}`;
  const rows = (members ?? []).map(({ name = "", type: own, bitOffset, bitSize }) => {
    const offset = hex(Math.floor(bitOffset / 8), 2) + (bitSize === undefined ? "" : `.${bitOffset % 8}`);
    return `  ${paint("dim", offset.padEnd(7))} ${paint("plain", `${own.declare(name)}${bitSize === undefined ? "" : ` : ${bitSize}`};`)}`;
  });
  const constants = [...(enumerators ?? [])].map(([name, value]) => paint("plain", `  ${name} = ${value}`));
  return [...(inner === type ? [] : [paint("plain", type.name)]), paint("bold", sized), ...rows, ...constants];
}
