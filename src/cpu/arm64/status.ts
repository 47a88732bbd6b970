// PSTATE, which is kept in pieces: the flag slots, the interrupt masks and the mode word.
import { hex } from "../../common/format.js";
import type { Core } from "../../engine/core.js";
import { LINES, MASKS } from "../arm/state.js";
import { flagsOf, setFlags } from "./semantics/flags.js";
import { modeOfStatus, Pstate, statusOfMode } from "./state.js";

/** In the form of an SPSR, as a signed word. */
export function readPstate({ state, mode }: Core): number {
  return (flagsOf(state) << 28) | state.words[MASKS] | statusOfMode(mode);
}

/** The mode stays if the value names none of this core's. */
export function writePstate(engine: Core, status: number): void {
  const { words } = engine.state;
  setFlags(engine.state, status >>> 28);
  words[MASKS] = status & Pstate.Masks;
  engine.mode = modeOfStatus(status, engine.mode) ?? engine.mode;
  if (words[LINES] & ~status) engine.attend();
}

/** Such as `EL1h`. */
export function levelName(status: number): string {
  return status & 0x12
    ? `mode ${hex(status & Pstate.Mode)}`
    : `EL${(status >> 2) & 3}${status & Pstate.OwnStack ? "h" : "t"}`;
}

/** Such as `nZCv EL1h, masked: I F`. */
export function describePstate(status: number): string {
  const flags = [..."nzcv"].map((flag, place) => (status << place < 0 ? flag.toUpperCase() : flag));
  const masked = [..."DAIF"].filter((_, place) => status & (0x200 >> place));
  return `${flags.join("")} ${levelName(status)}${masked.length > 0 ? `, masked: ${masked.join(" ")}` : ""}`;
}
