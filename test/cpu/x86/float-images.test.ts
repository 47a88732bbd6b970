import { expect, it } from "vitest";
import { environmentBytes, loadEnvironment, saveEnvironment } from "../../../src/cpu/x86/float/images.js";
import { floatRegisters } from "../../../src/cpu/x86/float/named-registers.js";
import { State, STATE_WORDS } from "../../../src/engine/state.js";

const VALUES = { fctrl: 0x027en, fstat: 0xb881n, st0: 0x3fff8000000000000000n, ftag: 0x3fffn };
const POINTERS = { fioff: 0xa1234n, fooff: 0xb5678n, fop: 0x534n };

// Intel SDM, volume 1, figures 8-9 to 8-12.
it.each([
  [4, false, "ffff027e ffffb881 ffff3fff 000a1234 05340000 000b5678 ffff0000"],
  [4, true, "ffff027e ffffb881 ffff3fff ffff1234 0000a534 ffff5678 0000b000"],
  [2, false, "027e b881 3fff 1234 0000 5678 0000"],
  [2, true, "027e b881 3fff 1234 a534 5678 b000"],
] as const)("the environment with fields of %i bytes, real mode %s, is %s", (fieldBytes, isReal, fields) => {
  const format = { fieldBytes, isReal };
  const [first, second] = [1, 2].map(() => new State(new ArrayBuffer(4 * STATE_WORDS)));
  const registerOf = (state: State, name: string) => floatRegisters(state).find((each) => each.name === name)!;
  const saved = (state: State): Uint8Array => {
    const image = new Uint8Array(environmentBytes(format));
    saveEnvironment(state, format, image);
    return image;
  };
  for (const [name, value] of Object.entries({ ...VALUES, ...POINTERS })) registerOf(first, name).write(value);
  const expected = Uint8Array.from(fields.split(" ").flatMap((field) => [...Buffer.from(field, "hex").reverse()]));
  expect(saved(first)).toEqual(expected);

  loadEnvironment(second, format, expected);
  registerOf(second, "st0").write(VALUES.st0);
  expect(saved(second)).toEqual(expected);
});
