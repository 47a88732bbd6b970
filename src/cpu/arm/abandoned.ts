// For an MMU that abandons an instruction and then looks at it, or goes on after it.
import type { CodeReader } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import { advanceIt } from "../../encoding/arm/decode.js";
import { MODE_IT } from "./state.js";

/** The bytes at the pc, with no effect on the guest. Those that lie in no memory read as 0. */
export function codeAtPc({ pc, memory }: Core, physicalAddress: (virtual: number) => number | undefined): CodeReader {
  const byte = (offset: number): number => {
    const host = memory.hostOf(physicalAddress((pc + offset) >>> 0) ?? -1);
    return host === 0 ? 0 : memory.bytes[host];
  };
  const halfword = (offset: number): number => byte(offset) | (byte(offset + 1) << 8);
  return { byte, halfword, word: (offset) => (halfword(offset) | (halfword(offset + 2) << 16)) >>> 0 };
}

/** Moves past the instruction at the pc, as if its condition had failed. */
export function skipInstruction(engine: Core, length: number): void {
  engine.pc += length;
  engine.mode = (engine.mode & ~MODE_IT) | advanceIt(engine.mode & MODE_IT);
}
