/** Port I/O, with the permission checks of the Intel SDM, volume 1, section 19.5. */
import { hex } from "../../../common/format.js";
import { defineHelper, Role } from "../../../engine/helper.js";
import type { Value } from "../../../engine/ir/node.js";
import type { Semantics, X86Context } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import { Mode } from "../mode.js";
import { repeat } from "../semantics/strings.js";
import { CONTROL_FLAGS } from "../state.js";
import { SystemType } from "./descriptor.js";
import { ioPrivilegeOf } from "./eflags.js";
import { protectionFault } from "./exceptions.js";
import { tryBurst } from "./port-bursts.js";
import { TR } from "./registers.js";

const BITMAP_OFFSET = 0x66;

function bitmapAllows({ words, linear }: X86Cpu, port: number, bytes: number): boolean {
  const limit = words[TR.limit] >>> 0;
  if (!(words[TR.attributes] & SystemType.Wide) || limit <= BITMAP_OFFSET) return false;
  const offset = linear.read(TR.base, BITMAP_OFFSET, 2) + (port >> 3);
  return offset < limit && ((linear.read(TR.base, offset, 2) >> (port & 7)) & ((1 << bytes) - 1)) === 0;
}

function admit(cpu: X86Cpu, port: number, bytes: number): void {
  if (cpu.engine.mode & Mode.Virtual8086 && !bitmapAllows(cpu, port, bytes)) {
    throw protectionFault(`the TSS's I/O bitmap does not give port ${hex(port)} to virtual-8086 mode`);
  }
  if (cpu.privilege > ioPrivilegeOf(cpu.words[CONTROL_FLAGS]) && !bitmapAllows(cpu, port, bytes)) {
    throw protectionFault(
      `neither EFLAGS.IOPL nor the TSS's I/O bitmap gives port ${hex(port)} to ring ${cpu.privilege}`,
    );
  }
  cpu.debug.observePort(port, bytes);
}

const ADMIT = defineHelper<X86Cpu>(admit);

const INPUT = defineHelper<X86Cpu>((cpu, port, bytes) => {
  admit(cpu, port, bytes);
  return cpu.platform.ports.read(port, bytes);
}, Role.Input);

const OUTPUT = defineHelper<X86Cpu>((cpu, port, bytes, value) => {
  admit(cpu, port, bytes);
  cpu.platform.ports.write(port, bytes, value);
}, Role.Output);

function input(c: X86Context): void {
  c.write(0, c.ir.call(INPUT, c.read(1), c.operands[0].size / 8));
}

function output(c: X86Context): void {
  c.ir.call(OUTPUT, c.read(0), c.operands[1].size / 8, c.read(1));
}

/** A device must see each element once, so nothing may start the instruction again. */
function repeatAlone(c: X86Context, port: Value, bytes: number, element: () => void): void {
  c.ir.alone();
  if (c.ir.closed) return;
  c.ir.call(ADMIT, port, bytes);
  tryBurst(c, port, c.operands[1].kind === "memory");
  repeat(c, element);
}

export const PORT_INSTRUCTIONS: Record<string, Semantics> = {
  in(c) {
    input(c);
    c.ir.resumeAfter();
  },

  out(c) {
    output(c);
    c.ir.resumeAfter();
  },

  ins: (c) =>
    repeatAlone(c, c.read(1), c.operands[0].size / 8, () => {
      // The store must be known to succeed before the device gives up its data.
      c.readForWrite(0);
      input(c);
    }),

  outs: (c) => repeatAlone(c, c.read(0), c.operands[1].size / 8, () => output(c)),
};
