import { addressToBigInt } from "../../engine/address.js";
import type { Idling } from "../../engine/contracts.js";
import type { X86Cpu } from "./cpu.js";
import { CONTROL_FLAGS, Flag } from "./state.js";
import { INTERRUPT_LINE, NMI_BLOCKED } from "./system/registers.js";

export function idling(cpu: X86Cpu): Idling {
  const { words, platform, host } = cpu;
  const mayBeInterrupted = (): boolean => words[INTERRUPT_LINE] !== 0 || platform.expectsInterrupt(true);
  return {
    bookkeeping: [],
    physicalAddress: (address) => platform.physicalAddress(addressToBigInt(address)),
    interruptible: () =>
      ((words[CONTROL_FLAGS] & Flag.Interrupt) !== 0 && mayBeInterrupted()) ||
      (words[NMI_BLOCKED] === 0 && platform.expectsInterrupt(false)),
    written: () => host.console.written,
    sleep: () => cpu.engine.sleep(),
  };
}
