// The commands that read and write values: print, printf, x and set.
import { sprintf } from "sprintf-js";
import { parseAll } from "../../check/assertions/scanner.js";
import { fitted } from "../../common/bytes.js";
import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { instructionsFrom, instructionText, modeAt } from "../inspect/code.js";
import { addressOf, parseExpression, readExpression } from "../inspect/expression.js";
import { peek, peekValue, whyUnreadable, wordBytes } from "../inspect/machine.js";
import { findRegister } from "../inspect/registers.js";
import { placeText } from "../inspect/stops.js";
import { type Context, type DebugCommand, readSpace } from "./command.js";

const SIZES: Readonly<Record<string, number | undefined>> = { b: 1, h: 2, w: 4, g: 8 };
const MOST_ITEMS = 65_536;
const LONGEST_STRING = 4096;
const WIDEST_FIELD = 1000;

interface Format {
  readonly count: number;
  readonly letter: string | undefined;
  readonly size: number | undefined;
  readonly rest: string;
}

/** GDB's `/4xw`. */
function readFormat(text: string, letters: string): Format {
  const [, digits = "", marks = "", rest = text] = /^\/(\d*)([a-z]*)\s*(.*)$/s.exec(text) ?? [];
  const unknown = [...marks].find((mark) => !letters.includes(mark) && !SIZES[mark]);
  if (unknown) throw new InputError(`there is no format "${unknown}"; use one of ${[...letters].join(", ")}`);
  if (Number(digits) > MOST_ITEMS) throw new InputError(`at most ${MOST_ITEMS} items can be shown at once`);
  const size = [...marks].map((mark) => SIZES[mark]).find(Boolean);
  return { count: Number(digits || 1), letter: [...marks].find((mark) => !SIZES[mark]), size, rest };
}

function formatNumber({ emulator }: Context, value: bigint, letter: string, bits: number): string {
  const unsigned = value < 0n ? BigInt.asUintN(bits, value) : value;
  const symbol = letter === "a" && emulator.names.symbolAt(unsigned);
  if (letter === "d") return String(unsigned >> BigInt(bits) ? unsigned : BigInt.asIntN(bits, unsigned));
  if (letter === "u") return String(unsigned);
  if (letter === "o") return `0o${unsigned.toString(8)}`;
  if (letter === "t") return `0b${unsigned.toString(2)}`;
  if (letter === "c") return `'${String.fromCharCode(Number(unsigned & 0xffn))}'`;
  return hex(unsigned, letter === "z" ? bits / 4 : 1) + (symbol ? ` <${symbol}>` : "");
}

function readString({ session: { board } }: Context, address: bigint, physical = false): Uint8Array {
  const bytes = peek(board, address, LONGEST_STRING, physical);
  if (bytes.length === 0) throw new InputError(whyUnreadable(board, address, physical));
  return bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes;
}

function print(context: Context, text: string): void {
  const { board } = context.session;
  const { letter, rest } = readFormat(text, "xzduotca");
  const expression = parseExpression(rest, context);
  const value = expression.value();
  const bits = expression.register?.bits ?? 8 * (expression.place?.().size ?? wordBytes(board));
  const words = expression.register && findRegister(board, expression.register.name)?.describe?.(value);
  const shown = letter
    ? formatNumber(context, value, letter, bits)
    : `${formatNumber(context, value, "a", bits)}  ${words ?? value}`;
  context.print([context.paint("plain", `${rest} = ${shown}`)]);
}

function printf(context: Context, text: string): void {
  const [format, values] = parseAll(text, (scanner) => {
    return [scanner.string(), scanner.accept(",") ? scanner.list(() => readExpression(scanner, context)) : []] as const;
  });
  const output = format.replace(
    /%([-#0+]*)(\d*)(hh?|ll?|z)?(.?)/gs,
    (whole, flags: string, width: string, length = "", letter: string) => {
      if (letter === "%") return "%";
      if (!/[diuxXocsp]/.test(letter) || Number(width) > WIDEST_FIELD)
        throw new InputError(`printf cannot do ${whole}`);
      const expression = values.shift();
      if (!expression) throw new InputError(`printf has no value for ${whole}`);
      const value = letter === "s" ? addressOf(expression) : expression.value();
      const bits = /l|z/.test(length) ? 64 : 32;
      const unsigned = value < 0n ? BigInt.asUintN(bits, value) : value;
      const prefix = letter === "p" || (flags.includes("#") && /x/i.test(letter)) ? "0x" : "";
      let digits = unsigned.toString(/[xXp]/.test(letter) ? 16 : letter === "o" ? 8 : 10);
      if (letter === "X") digits = digits.toUpperCase();
      if (/[di]/.test(letter))
        digits = formatNumber(context, value, "d", bits).replace(/^(?=\d)/, flags.includes("+") ? "+" : "");
      if (letter === "c") digits = String.fromCharCode(Number(unsigned & 0xffn));
      if (letter === "s") digits = new TextDecoder().decode(readString(context, value));
      if (!flags.includes("0") || flags.includes("-"))
        return sprintf(`%${flags.includes("-") ? "-" : ""}${width}s`, prefix + digits);
      const [, sign, bare] = /^([-+]?)(.*)$/s.exec(digits) as RegExpExecArray;
      return sign + prefix + bare.padStart(Number(width) - sign.length - prefix.length, "0");
    },
  );
  if (values.length > 0) throw new InputError("printf has more values than its format uses");
  context.print(
    output
      .replace(/\n$/, "")
      .split("\n")
      .map((line) => context.paint("plain", line)),
  );
}

function examine(context: Context, text: string): void {
  const { emulator, paint } = context;
  const { board, names } = emulator;
  const {
    count,
    letter = "x",
    size = letter === "c" ? 1 : letter === "a" ? wordBytes(board) : 4,
    ...format
  } = readFormat(text, "xzduotcasi");
  const { physical, rest } = readSpace(format.rest);
  let address = addressOf(parseExpression(rest, context));
  const label = (): string => {
    const symbol = physical ? undefined : names.symbolAt(address);
    return `${physical ? "PA" : "VA"} ${hex(address, 8)}${symbol ? ` ${paint("name", symbol)}` : ""}:`;
  };
  if (letter === "i") {
    if (physical) throw new InputError("instructions are shown by virtual address only");
    const all = instructionsFrom(board, address, modeAt(board, names, address), count);
    context.print(
      all.map(
        (each) => `${placeText(emulator, each.address, paint)}  ${paint("plain", instructionText(emulator, each))}`,
      ),
    );
    if (all.length < count) throw new InputError(whyUnreadable(board, all.at(-1)?.next ?? address));
    return;
  }
  for (let left = count; left > 0;) {
    const line = label();
    if (letter === "s") {
      const bytes = readString(context, address, physical);
      context.print([`${line} ${paint("plain", JSON.stringify(new TextDecoder().decode(bytes)))}`]);
      address += BigInt(bytes.length + 1);
      left--;
      continue;
    }
    const items = [];
    for (let value; left > 0 && items.length < Math.min(8, 16 / size); left--, address += BigInt(size)) {
      if ((value = peekValue(board, address, size, physical)) === undefined) break;
      items.push(formatNumber(context, value, letter === "x" ? "z" : letter, 8 * size));
    }
    if (items.length === 0)
      throw new InputError(
        whyUnreadable(board, address + BigInt(peek(board, address, size, physical).length), physical),
      );
    context.print([`${line} ${paint("plain", items.join("  "))}`]);
  }
}

function set(context: Context, text: string): void {
  const { session, emulator } = context;
  const [target, value] = parseAll(text.replace(/^var(?:iable)?\s+/, ""), (scanner) => {
    const left = readExpression(scanner, context);
    scanner.expect("=");
    return [left, readExpression(scanner, context).value()] as const;
  });
  const { register, place, variable } = target;
  if (register) {
    const fitting = fitted(value, register.bits);
    session.change(() => session.board.cpu.writeRegister(register.name, fitting));
  } else if (place) {
    const { address, size, physical } = place();
    session.change(() => (physical ? emulator.physical : emulator.virtual).writeValue(address, value, size));
  } else if (variable) context.variables.set(variable, value);
  else throw new InputError("only a register, memory such as *ADDRESS, or a $variable can be set");
}

export const VALUES: readonly DebugCommand[] = [
  { names: ["print", "p"], operands: "[/FORMAT] VALUE", summary: "show a value", run: print },
  { names: ["printf"], operands: '"FORMAT", VALUE...', summary: "show values as C does", run: printf },
  {
    names: ["x"],
    operands: "[/NFU] [-p] ADDRESS",
    summary: "examine memory; with -p by physical address",
    run: examine,
  },
  {
    names: ["xp"],
    operands: "[/NFU] ADDRESS",
    summary: "x -p",
    run: (context, text) => examine(context, text.replace(/^(\/\w*)?/, "$1 -p ").trim()),
  },
  { names: ["set"], operands: "PLACE = VALUE", summary: "change a register, memory or a $variable", run: set },
  {
    names: ["input"],
    operands: '["TEXT"]',
    summary: "type at the guest's console; with no text, end its input",
    run: ({ session }, text) => session.send(text === "" ? undefined : parseAll(text, (scanner) => scanner.string())),
  },
];
