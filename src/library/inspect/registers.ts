import { fitted } from "../../common/bytes.js";
import { InputError } from "../../common/errors.js";
import type { RegisterInfo } from "../../machines/cpu-view.js";
import type { Machine } from "../../machines/machine.js";
import type { Emulator } from "../emulator.js";
import type { SourceFrame } from "./frames.js";
import { integerOfSize } from "./operators.js";
import { Value } from "./value.js";

/** A register by any of its names, such as ARM's `fp` or x86's `eax`. */
export function findRegister({ cpu }: Machine, word: string): RegisterInfo | undefined {
  return cpu.registerNamed(word.toLowerCase());
}

/** A register as a frame has it. One that no call saves, such as a system register, is the CPU's. */
export function registerValue({ board: { cpu } }: Emulator, { name, bits }: RegisterInfo, frame: SourceFrame): Value {
  const { kind, mode } = frame.activation.frame;
  const type = integerOfSize(Math.ceil(bits / 8));
  const saved = kind === "current" ? undefined : cpu.code.registerNamed(name, mode);
  if (saved) return new Value(type, frame.activation.inRegister(saved));
  const isOuterPc = kind !== "current" && cpu.code.programCounter.includes(name);
  return new Value(type, {
    read: (_, wanted) => BigInt.asUintN(wanted, isOuterPc ? frame.resumesAt : cpu.readRegister(name)),
    writer(_offset, _bits, value) {
      if (isOuterPc) throw new InputError("a register can be set only in the innermost frame");
      const fitting = fitted(value, bits);
      return () => cpu.writeRegister(name, fitting);
    },
  });
}
