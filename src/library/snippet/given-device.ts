// What follows `given: device`.
import type { Scanner } from "../../check/assertions/scanner.js";
import { readValue, type Value } from "../../check/assertions/values.js";
import { fitted } from "../../common/bytes.js";
import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { reportTo } from "../../devices/registers.js";
import { RandomNumberDevice, reservedBitsDevice } from "../../devices/test-devices.js";
import type { SetUp } from "./set-up.js";

const PAGE = 0x1000;
const SETTINGS = { random: ["seed", "values"], register: ["seed", "zero", "preserve"] };

export function readDevice(scanner: Scanner): (setUp: SetUp) => void {
  const kind = scanner.require(/(?:random|register)\b/y, "random or register") as keyof typeof SETTINGS;
  scanner.expect("at");
  const address = readValue(scanner);
  const settings = new Map<string, Value[]>();
  while (!scanner.atEnd) {
    const word = SETTINGS[kind].find((each) => scanner.accept(each));
    if (!word) throw scanner.expected(SETTINGS[kind].join(" or "));
    settings.set(word, word === "values" ? scanner.list(() => readValue(scanner)) : [readValue(scanner)]);
  }
  return (setUp) => {
    const { scope, machine } = setUp;
    const words = (name: string): number[] =>
      (settings.get(name) ?? []).map((value) => Number(fitted(value(scope), 32)));
    const [[seed = 1], [mustBeZero = 0], [mustPreserve = 0]] = ["seed", "zero", "preserve"].map(words);
    const pa = Number(fitted(address(scope), 52));
    if (pa % 4 !== 0) throw new InputError(`a register must be aligned to 4, and PA ${hex(pa, 8)} is not`);
    if (mustBeZero & mustPreserve) throw new InputError("a bit cannot be both zero and preserved");
    const [offset, report] = [pa % PAGE, reportTo(machine)];
    const device =
      kind === "random"
        ? new RandomNumberDevice(offset, seed, words("values"), report)
        : reservedBitsDevice(offset, seed, { mustBeZero, mustPreserve }, report);
    setUp.addDevice(pa - offset, PAGE, device);
  };
}
