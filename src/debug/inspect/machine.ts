// Reading a machine without any effect on the guest.
import { hex } from "../../common/format.js";
import { codeSizeOf } from "../../cpu/x86/mode.js";
import { translate } from "../../machines/peek.js";
import type { Machine } from "../../machines/machine.js";

export { peek, peekValue } from "../../machines/peek.js";

/** Why `peek` gives nothing at an address. */
export function whyUnreadable(board: Machine, address: bigint, physical = false): string {
  const place = physical ? Number(address) : translate(board, address);
  if (place === undefined) return `VA ${hex(address, 8)} is not mapped`;
  const device = board.engine.memory.deviceAt(place)?.device.name;
  return `PA ${hex(place, 8)} is ${device ? `a device (${device}), which looking must not disturb` : "not memory"}`;
}

/** The size of a pointer in the code that is running. */
export function wordBytes({ cpu, engine }: Machine): number {
  return cpu.architecture === "x86" && codeSizeOf(engine.mode) === 64 ? 8 : 4;
}

export function stackPointer({ cpu }: Machine): bigint {
  return cpu.readRegister(cpu.architecture === "x86" ? "rsp" : "sp");
}
