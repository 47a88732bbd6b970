/** Runs cases on the engine, with the least CPU that unprivileged instructions need around them. */
import { X86Context } from "../../../src/cpu/x86/context.js";
import { decode } from "../../../src/encoding/x86/decode.js";
import { Vector, X86Fault } from "../../../src/cpu/x86/fault.js";
import { loadExtended, saveExtended } from "../../../src/cpu/x86/float/images.js";
import { CS, type Instruction, MAX_INSTRUCTION_LENGTH } from "../../../src/encoding/x86/instruction.js";
import { codeSizeOf, Mode } from "../../../src/cpu/x86/mode.js";
import { Attribute, PRIVILEGE, SEGMENTS, SYSTEM_MODE, type X86Core, X86State } from "../../../src/cpu/x86/state.js";
import { CR0, Cr0, CR4, Cr4 } from "../../../src/cpu/x86/system/registers.js";
import { OPERATIONS } from "../../../src/cpu/x86/translate.js";
import { NON_CANONICAL } from "../../../src/engine/address.js";
import { Access, type CodeReader, type Processor, REFUSED, Wakefulness } from "../../../src/engine/contracts.js";
import { Core, Pause } from "../../../src/engine/core.js";
import type { EngineSettings } from "../../../src/engine/settings.js";
import { defineHelper } from "../../../src/engine/helper.js";
import type { IrBuilder } from "../../../src/engine/ir/builder.js";
import type { Case } from "./cases.js";
import { CODE_OFFSET, type Environment, WINDOW, WINDOW_SIZE } from "./environments.js";
import { COMPLETED, hashWindow, initialMemory, type Outcome } from "./outcome.js";

type Settings = EngineSettings & { readonly alone?: boolean };

export const ENGINES: Readonly<Record<string, Settings>> = {
  interpreter: { engine: "interpreter" },
  compiler: { engine: "compiler", hotRuns: 0 },
  /** Blocks that have run before they are compiled are joined into regions. */
  regions: { engine: "compiler", hotRuns: 1 },
  /** As under a debugger. Floating-point instructions then always call their helpers. */
  alone: { engine: "interpreter", alone: true },
};

const completion = (): X86Fault => new X86Fault(COMPLETED, 0, "the case is over");
const COMPLETE = defineHelper(() => {
  throw completion();
});

/** Whatever is fetched from outside the case ends it, as the oracle's single-step trap does. */
export class EmulatedCore implements Processor<Instruction | { length: number }>, X86Core {
  readonly registers: X86State;
  readonly engine: Core;
  private codeEnd = 0;
  private vector = 0;

  readonly translator = {
    cacheable: true,
    probe: (address: number, _bytes: number, access: Access): number =>
      address >= WINDOW && address < WINDOW + (access === Access.Fetch ? 0x1000 : WINDOW_SIZE) ? address : REFUSED,
    translate: (address: number, bytes: number, access: Access): number => {
      if (this.translator.probe(address, bytes, access) !== REFUSED) return address;
      if (access === Access.Fetch) throw completion();
      throw new X86Fault(
        address >= NON_CANONICAL ? Vector.GeneralProtection : Vector.PageFault,
        0,
        "outside the window",
      );
    },
  };

  constructor({ codeSize, bases }: Pick<Environment, "codeSize" | "bases">, settings: Settings) {
    const regions = [{ name: "window", base: WINDOW, size: WINDOW_SIZE }];
    this.engine = new Core(this, { ...settings, addressBits: 64, regions });
    if (settings.alone) this.engine.onInstruction = () => undefined;
    this.registers = new X86State(this.engine.state);
    const { words } = this.registers;
    bases.forEach((base, index) => {
      words[SEGMENTS[index].base] = base;
      words[SEGMENTS[index].limit] = -1;
      words[SEGMENTS[index].attributes] =
        Attribute.Writable |
        (index === CS ? Attribute.Code : 0) |
        { 16: 0, 32: Attribute.Big, 64: Attribute.Long }[codeSize];
    });
    words[PRIVILEGE] = 3;
    words[CR0] = Cr0.PE | Cr0.MP | Cr0.NE;
    words[CR4] = Cr4.OSFXSR | Cr4.OSXMMEXCPT;
    words[SYSTEM_MODE] = Mode.Long;
    this.registers.updateMode();
  }

  run(start: Case): Outcome {
    const { engine, registers } = this;
    engine.memory.write(WINDOW, initialMemory(start));
    this.codeEnd = CODE_OFFSET + start.code.length;
    start.registers.forEach((value, index) => registers.setGeneral(index, value));
    registers.rip = start.rip;
    registers.flags = start.flags;
    if (start.floats) loadExtended(engine.state, start.floats, true);
    if (engine.run(engine.instructions + 1_000_000) !== Pause.Stopped) throw new Error("the case does not end");
    const host = engine.memory.hostOf(WINDOW);
    const window = engine.memory.bytes.slice(host, host + WINDOW_SIZE);
    const patchEnd = start.patchOffset + (start.floats ? start.patch.length : 0);
    return {
      floats: start.floats ? saveExtended(engine.state, 16, true) : new Uint8Array(0),
      patch: window.slice(start.patchOffset, patchEnd),
      registers: start.registers.map((_, index) => registers.general(index)),
      rip: registers.rip,
      flags: registers.flags,
      vector: this.vector,
      memoryHash: hashWindow(window.fill(0, start.patchOffset, patchEnd)),
    };
  }

  decode(code: CodeReader, mode: number): Instruction | { length: number } {
    const bytes = Array.from({ length: MAX_INSTRUCTION_LENGTH }, (_, offset) => code.byte(offset));
    const instruction = decode(bytes, 0, bytes.length, codeSizeOf(mode));
    return typeof instruction === "string" ? { length: 1 } : instruction;
  }

  emit(ir: IrBuilder, instruction: Instruction | { length: number }): void {
    if ("row" in instruction && ir.offset >= CODE_OFFSET && ir.offset < this.codeEnd) {
      const context = new X86Context(ir, instruction);
      context.checkFetch();
      OPERATIONS[instruction.row.operation](context);
    } else {
      ir.call(COMPLETE);
      ir.resume();
    }
  }

  deliver(fault: X86Fault): void {
    this.vector = fault.vector;
    this.engine.stop();
  }

  misaligned(): never {
    throw new Error("no case checks alignment");
  }

  unbacked(): never {
    throw new Error("the translator gave an address outside the window");
  }

  poll(): void {}

  wakefulness(): Wakefulness {
    return Wakefulness.Never;
  }
}
