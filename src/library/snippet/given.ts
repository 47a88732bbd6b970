// The syntax of `given:` lines. docs/testing.md is its manual.
import { readContents, readTraits } from "../../check/assertions/assertion.js";
import { type Lvalue, readBeforeArrow, readPath } from "../../check/assertions/paths.js";
import { type Scanner, SyntaxMistake } from "../../check/assertions/scanner.js";
import { NAME, readRange, readValue, type Value } from "../../check/assertions/values.js";
import { fitted, littleEndianBytes, littleEndianValue } from "../../common/bytes.js";
import { InputError } from "../../common/errors.js";
import { didYouMean } from "../../common/suggest.js";
import { MemoryView } from "../memory.js";
import { codeAddress } from "./code-address.js";
import { readDevice } from "./given-device.js";
import type { SetUp } from "./set-up.js";

export type Given = (setUp: SetUp) => void;

const readSpace = (scanner: Scanner): string | undefined =>
  scanner.accept("in") ? scanner.require(NAME, "a space's name") : undefined;

/** Until translation is on, an image that is linked high is found where it was loaded. */
function reachable({ scope, names }: SetUp, va: bigint): bigint {
  return (scope.space().lookUp(va).page ? undefined : names.withLoadAddress(va).at(-1)) ?? va;
}

function assign(setUp: SetUp, { address, size, shift, bits }: Lvalue, value: bigint): void {
  if (bits === undefined) throw new InputError("an array or a structure cannot be set as a whole; name a part of it");
  const [view, start] = [new MemoryView(setUp.machine, setUp.names, "VA"), reachable(setUp, address)];
  const kept = littleEndianValue(view.read(start, size)) & ~(((1n << BigInt(bits)) - 1n) << BigInt(shift));
  view.write(start, littleEndianBytes(kept | (fitted(value, bits) << BigInt(shift)), size));
  setUp.settle();
}

const store =
  (label: "VA" | "PA") =>
  (scanner: Scanner): Given => {
    const contents = readContents(scanner);
    return (setUp) => {
      const { start: given, size, values } = contents(setUp.scope, label === "PA" ? 64 : undefined);
      const start = label === "VA" ? reachable(setUp, given) : given;
      if (values.length === 0) throw new InputError("give a type and the values to store");
      const view = new MemoryView(setUp.machine, setUp.names, label);
      for (const [index, value] of values.entries()) {
        if (value !== undefined) view.write(start + BigInt(index * size), littleEndianBytes(value, size));
      }
      setUp.settle();
    };
  };

/** By their first word. What starts with no such word sets a register or a part of a C variable. */
const GIVENS: Readonly<Record<string, (scanner: Scanner) => Given>> = {
  const(scanner) {
    const name = scanner.require(NAME, "a name");
    scanner.expect("=");
    const value = readValue(scanner);
    return (setUp) => setUp.define(name, value(setUp.scope));
  },
  phys: store("PA"),
  holds: store("VA"),
  maps(scanner) {
    const range = readBeforeArrow(scanner, readRange);
    const [pa, traits, space] = [readValue(scanner), readTraits(scanner), readSpace(scanner)];
    return (setUp) => setUp.map({ ...range(setUp.scope), pa: fitted(pa(setUp.scope), 64), ...traits }, space);
  },
  unmapped(scanner) {
    const [range, space] = [readRange(scanner), readSpace(scanner)];
    return (setUp) => setUp.unmap(range(setUp.scope), space);
  },
  space(scanner) {
    const name = scanner.require(NAME, "a name");
    let tag: Value | undefined;
    let at: Value | undefined;
    let bare = false;
    while (!scanner.atEnd) {
      if (scanner.accept("asid") || scanner.accept("pcid")) tag = readValue(scanner);
      else if (scanner.accept("at")) at = readValue(scanner);
      else if (!(bare = scanner.accept("bare"))) throw scanner.expected("asid, pcid, at or bare");
    }
    return (setUp) => {
      const number = (value: Value | undefined): number | undefined => value && Number(value(setUp.scope));
      setUp.addSpace(name, { tag: number(tag), at: number(at), bare });
    };
  },
  tables(scanner) {
    const format = scanner.require(/[\w-]+/y, "a format");
    return (setUp) => setUp.chooseFormat(format);
  },
  device: readDevice,
  handler(scanner) {
    const exception = scanner.require(/\w+(?:-\w+)*/y, "an exception");
    scanner.expect("->");
    const address = readValue(scanner);
    return (setUp) => setUp.prepareCode().setHandler(exception, codeAddress(setUp, address));
  },
  mode(scanner) {
    scanner.expect("user");
    return (setUp) => setUp.prepareCode().enterUserMode();
  },
  input(scanner) {
    const text = scanner.string();
    return ({ machine }) => machine.console.send(text);
  },
};

export function readGiven(scanner: Scanner): Given {
  const words = Object.keys(GIVENS);
  const word = words.find((each) => scanner.accept(each));
  if (word) return GIVENS[word](scanner);
  const { position } = scanner;
  scanner.accept("%");
  const name = scanner.require(NAME, "a register or a word such as maps");
  const path = readPath(scanner, name, () => {
    const index = readValue(scanner);
    scanner.expect("]");
    return index;
  });
  if (!scanner.accept("=")) {
    throw new SyntaxMistake(
      `there is no set-up "${name.slice(0, 40)}"${didYouMean(name, words) || "; a register needs = and a value"}`,
      position,
    );
  }
  const value = readValue(scanner);
  return (setUp) => {
    const { scope, machine } = setUp;
    const member = path ? scope.lvalue(path(scope)) : scope.member(name);
    if (member) return assign(setUp, member, value(scope));
    const field = scope.field(name);
    const size = scope.variableSize(name);
    if (size)
      throw new InputError(
        `${name} stands for the variable's address; write holds ${name} u${8 * Math.min(size, 8)} VALUE`,
      );
    if (!field) throw new InputError(`there is no register "${name}"; for a constant, write const ${name} = ...`);
    const { register, shift, bits } = field;
    // As on the processor, a 32-bit write clears the upper half, and a narrower one keeps the rest.
    const kept = bits < 32 ? machine.cpu.readRegister(register) & ~(((1n << BigInt(bits)) - 1n) << BigInt(shift)) : 0n;
    machine.cpu.writeRegister(register, kept | (fitted(value(scope), bits) << BigInt(shift)));
    setUp.settle();
  };
}
