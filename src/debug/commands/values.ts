// The commands that read and write values: print, printf, x, set and those about types.
import { sprintf } from "sprintf-js";
import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { type Expression, readQuoted } from "../../library/debugging.js";
import { placeText } from "../views/stops.js";
import { formatNumber, printedLine, readFormat, typeIn, typeLines } from "../views/values.js";
import { type Context, type DebugCommand, frameOf, inFocus, parse, readSpace, showing } from "./command.js";

const LONGEST_STRING = 4096;
const WIDEST_FIELD = 1000;

function readString({ inspector }: Context, address: bigint, physical = false): Uint8Array {
  const bytes = inspector.peek(address, LONGEST_STRING, physical);
  if (bytes.length === 0) throw new InputError(inspector.whyUnreadable(address, physical));
  return bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes;
}

/** A pointer's text is what it points at. */
function textAddress(expression: Expression): bigint {
  const result = expression.evaluate();
  return typeof result === "object" && result.type.kind === "pointer" ? result.toBigInt() : expression.address();
}

function printf(context: Context, text: string): void {
  const { quoted: format, rest } = readQuoted(text);
  if (rest !== "" && !rest.startsWith(",")) throw new InputError("printf needs a comma after its format");
  const values =
    rest === ""
      ? []
      : context.inspector.parseList(rest.slice(1), frameOf(context)).map((each) => inFocus(context, each));
  const output = format.replace(
    /%([-#0+]*)(\d*)(hh?|ll?|z)?(.?)/gs,
    (whole, flags: string, width: string, length = "", letter: string) => {
      if (letter === "%") return "%";
      if (!/[diuxXocsp]/.test(letter) || Number(width) > WIDEST_FIELD)
        throw new InputError(`printf cannot do ${whole}`);
      const expression = values.shift();
      if (!expression) throw new InputError(`printf has no value for ${whole}`);
      const value = letter === "s" ? textAddress(expression) : expression.number();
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
  const { emulator, inspector, paint } = context;
  const { names } = emulator;
  const {
    count,
    letter = "x",
    size = letter === "c" ? 1 : letter === "a" ? inspector.pointerBytes : 4,
    ...format
  } = readFormat(text, "xzduotcasi");
  const { physical, rest } = readSpace(format.rest);
  let address = letter === "s" ? textAddress(parse(context, rest)) : parse(context, rest).address();
  const label = (): string => {
    const symbol = physical ? undefined : names.symbolAt(address);
    return `${physical ? "PA" : "VA"} ${hex(address, 8)}${symbol ? ` ${paint("name", symbol)}` : ""}:`;
  };
  if (letter === "i") {
    if (physical) throw new InputError("instructions are shown by virtual address only");
    const all = inspector.instructionsFrom(address, count);
    context.print(all.map((each) => `${placeText(emulator, each.address, paint)}  ${paint("plain", each.text)}`));
    if (all.length < count) throw new InputError(inspector.whyUnreadable(all.at(-1)?.next ?? address));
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
      if ((value = inspector.peekValue(address, size, physical)) === undefined) break;
      items.push(formatNumber(context, value, letter === "x" ? "z" : letter, 8 * size));
    }
    if (items.length === 0)
      throw new InputError(
        inspector.whyUnreadable(address + BigInt(inspector.peek(address, size, physical).length), physical),
      );
    context.print([`${line} ${paint("plain", items.join("  "))}`]);
  }
}

function set(context: Context, text: string): void {
  const { session, inspector } = context;
  const [, left, right] = /^(.*?(?<![=!<>]))=(?!=)(.*)$/s.exec(text.replace(/^var(?:iable)?\s+/, "")) ?? [];
  if (left === undefined) throw new InputError('expected "=" between a place and its value');
  const [target, value] = [parse(context, left), parse(context, right).number()];
  if (target.variable) return void inspector.variables.set(target.variable, value);
  const place = target.evaluate();
  if (typeof place === "bigint")
    throw new InputError("only a register, memory such as *ADDRESS, or a variable can be set");
  session.change(place.assignment(value));
}

function input({ session }: Context, text: string): void {
  const { quoted, rest } = text === "" ? {} : readQuoted(text);
  if (rest) throw new InputError("expected nothing more after the text");
  session.send(quoted);
}

export const VALUES: readonly DebugCommand[] = [
  showing("print p", "[/FORMAT] VALUE", "show a value", (context, text) => [printedLine(context, text)]),
  showing("whatis", "VALUE|TYPE", "the name of a type", (context, text) => [
    context.paint("plain", typeIn(context, text).name),
  ]),
  showing("ptype", "VALUE|TYPE", "a type's size, and its members with their offsets", (context, text) =>
    typeLines(context, typeIn(context, text)),
  ),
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
  { names: ["set"], operands: "PLACE = VALUE", summary: "change a register, memory or a variable", run: set },
  {
    names: ["input"],
    operands: '["TEXT"]',
    summary: "type at the guest's console; with no text, end its input",
    run: input,
  },
];
