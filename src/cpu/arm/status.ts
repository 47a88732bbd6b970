// The CPSR, which is kept in pieces: the flag slots, the interrupt masks and the mode word.
import { UnsupportedError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import type { Core } from "../../engine/core.js";
import { MODE } from "../../engine/state.js";
import { flagsOf, setFlags } from "./semantics/flags.js";
import {
  FLAG_Q,
  FLAGS_GE,
  LINES,
  MASKS,
  MODE_BIG_ENDIAN,
  MODE_CHECKS,
  MODE_IT,
  MODE_NAMES,
  MODE_STRICT_ALIGNMENT,
  MODE_THUMB,
  ProcessorMode,
  processorModeOf,
  USER_VIEW_STALE,
  withProcessorMode,
} from "./state.js";

/** The fields of a program status register. */
export const enum Psr {
  Mode = 0x1f,
  Thumb = 1 << 5,
  Fiq = 1 << 6,
  Irq = 1 << 7,
  Abort = 1 << 8,
  BigEndian = 1 << 9,
  Ge = 0xf << 16,
  It = 0x0600fc00,
  Jazelle = 1 << 24,
  Q = 1 << 27,
  Flags = 0xf << 28,
  Masks = Abort | Irq | Fiq,
  /** What MSR writes in User mode, and in the others. */
  UserWritable = Flags | Q | Ge | BigEndian,
  Writable = UserWritable | Masks | Mode,
  All = Writable | Thumb | It | Jazelle,
}

export const Q_SHIFT = 27;
export const GE_SHIFT = 16;

/** The bits of the CPSR that a mode word holds. */
export function statusOfMode(mode: number): number {
  const it = mode & MODE_IT;
  const state = (mode & MODE_THUMB ? Psr.Thumb : 0) | (mode & MODE_BIG_ENDIAN ? Psr.BigEndian : 0);
  return processorModeOf(mode) | state | ((it & 3) << 25) | ((it & 0xfc) << 8);
}

/** As a signed word. */
export function readCpsr({ state: { words } }: Core): number {
  const flags = flagsOf(words) | (words[FLAG_Q] << Q_SHIFT) | (words[FLAGS_GE] << GE_SHIFT);
  return flags | words[MASKS] | statusOfMode(words[MODE]);
}

/** Writes the bits of `mask`. A mode that does not exist is UNPREDICTABLE: as on QEMU, the mode then stays. */
export function writeCpsr(engine: Core, value: number, mask: number = Psr.All): void {
  const { words } = engine.state;
  const status = mask === Psr.All ? value : (readCpsr(engine) & ~mask) | (value & mask);
  if (status & Psr.Jazelle) {
    throw new UnsupportedError(`the CPSR value ${hex(status, 8)} selects the Jazelle or ThumbEE state`);
  }
  setFlags(words, status);
  words[FLAG_Q] = (status >>> Q_SHIFT) & 1;
  words[FLAGS_GE] = (status >>> GE_SHIFT) & 15;
  words[MASKS] = status & Psr.Masks;

  const it = status & (0xc00 | (3 << 25)) ? ((status >>> 25) & 3) | ((status >>> 8) & 0xfc) : 0;
  const state = (status & Psr.Thumb ? MODE_THUMB | it : 0) | (status & Psr.BigEndian ? MODE_BIG_ENDIAN : 0);
  const processor = MODE_NAMES[status & Psr.Mode] === undefined ? processorModeOf(words[MODE]) : status & Psr.Mode;
  words[MODE] = withProcessorMode((words[MODE] & (MODE_STRICT_ALIGNMENT | MODE_CHECKS)) | state, processor);
  if (processor === ProcessorMode.User && words[USER_VIEW_STALE] !== 0) {
    words[USER_VIEW_STALE] = 0;
    engine.tlb.flush();
  }
  if (words[LINES] & ~words[MASKS]) engine.attend();
}

/** Such as `nZCv svc thumb, masked: I F`. */
export function describeStatus(status: number): string {
  const flags = [..."nzcv"].map((flag, index) => (status & (1 << (31 - index)) ? flag.toUpperCase() : flag)).join("");
  const masked = [..."AIF"].filter((_, index) => status & (Psr.Abort >> index));
  const words = [
    flags + (status & Psr.Q ? "Q" : ""),
    MODE_NAMES[status & Psr.Mode] ?? `mode ${hex(status & Psr.Mode)}`,
    status & Psr.Thumb ? "thumb" : "arm",
    status & Psr.It ? "in-IT" : "",
    status & Psr.BigEndian ? "big-endian" : "",
  ];
  return words.filter(Boolean).join(" ") + (masked.length > 0 ? `, masked: ${masked.join(" ")}` : "");
}
