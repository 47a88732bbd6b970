// Puts a fatal chain of faults into words.
import { placeOf } from "../../check/tlb/history.js";
import type { Moment } from "../../check/tlb/rules.js";
import type { Finding, Note } from "../../common/findings.js";
import { hex } from "../../common/format.js";
import { Access, ACCESS_NAMES } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import type { Diagnosis } from "../diagnosis.js";
import { diagnoseUndefined } from "./disabled-units.js";
import { describeException, type Exception, statusRegister, UNDEFINED } from "./exception-kinds.js";
import type { Abort, ArmMmu } from "./mmu.js";
import { MODE_NAMES, processorModeOf } from "./state.js";

/** An exception at one instruction. */
export interface Step extends Moment {
  readonly exception: Exception;
  readonly cause: Abort | number | undefined;
  /** The stack pointer of the mode that it came from. */
  readonly stack: number;
  /** A hash of the registers when it last happened. */
  readonly registers: number;
}

/** What the tables make of an address that aborted. */
export interface Translation {
  readonly longFormat: boolean;
  readonly mapped: boolean;
  /** They would map it to itself if TTBCR.EAE had its other value. */
  readonly isFlatInOtherFormat: boolean;
  readonly closedDomain: number | undefined;
}

/** An abort so few instructions after a register write is held against it. */
const AT_ONCE = 16;

export function chainFinding(
  engine: Core,
  mmu: ArmMmu,
  steps: readonly Step[],
  rule: string,
  problem: string,
  fix: string,
): Finding {
  const [first] = steps;
  const abort = typeof first.cause === "object" ? first.cause : undefined;
  const diagnosis =
    first.exception === UNDEFINED
      ? diagnoseUndefined(engine, mmu, first)
      : abort && mmu.diagnose?.(abort, first.instructions, first.stack);
  const what = describeException(first.exception, first.cause);
  return {
    kind: "fault",
    rule,
    severity: "error",
    message: diagnosis ? `${what}, because ${diagnosis.text}` : `${what}; ${problem}`,
    fix: diagnosis?.fix ?? fix,
    access: { ...placeOf(first), ...(abort && { type: ACCESS_NAMES[abort.access], va: BigInt(abort.va) }) },
    origin: diagnosis?.place,
    notes: [
      ...(diagnosis?.place ? [{ label: "cause", place: diagnosis.place }] : []),
      ...steps.flatMap((step, index) => notesOn(step, index === 0 ? "first" : "then")),
    ],
  };
}

/** The last write to a translation register, if it took away the code that follows it. */
export function diagnoseSwitch(
  write: Moment & { readonly enables: boolean },
  { va, access }: Abort,
  instructions: number,
  { longFormat, mapped, isFlatInOtherFormat, closedDomain }: Translation,
): Diagnosis | undefined {
  const delay = instructions - write.instructions;
  if (access !== Access.Fetch || delay < 0 || delay > AT_ONCE || Math.abs(va - write.pc) > 4 * AT_ONCE)
    return undefined;
  const place = placeOf(write);
  const act = write.enables ? "the MMU came on" : "the tables were switched";
  if (closedDomain !== undefined) {
    const text = `${act} while the DACR gives the running code's domain, ${closedDomain}, no access`;
    return { place, text, fix: `before that, make domain ${closedDomain} a client in the DACR` };
  }
  if (mapped) {
    const text = `${act} with tables that do not let the running code execute`;
    return { place, text, fix: "clear XN and PXN in its descriptor, and let privileged code read it" };
  }
  if (isFlatInOtherFormat) {
    const [state, read, written] = longFormat ? ["set", "long", "short"] : ["clear", "short", "long"];
    const text = `TTBCR.EAE is ${state}, so tables of ${written} descriptors are read as ${read} ones`;
    return { place, text, fix: "write TTBCR before turning the MMU on: a boot loader may leave EAE either way" };
  }
  if (!write.enables) {
    return {
      place,
      text: "the new tables do not map the running code",
      fix: "map the code that switches in both tables",
    };
  }
  const fix = `map VA ${hex(write.pc, 8)} to the same PA until the jump to the kernel's own addresses`;
  return { place, text: "the MMU came on with no identity mapping of the running code", fix };
}

function notesOn(step: Step, label: string): Note[] {
  const { exception, cause, mode } = step;
  const what = `${describeException(exception, cause)}, in ${MODE_NAMES[processorModeOf(mode)]} mode`;
  if (typeof cause !== "object") return [{ label, place: placeOf(step), details: [what] }];
  const status = `${cause.access === Access.Fetch ? "IFSR" : "DFSR"} ${hex(statusRegister(cause))}`;
  const [walk, ...rest] = cause.explain();
  const text = cause.access === Access.Fetch ? "could not be fetched" : undefined;
  const fault: Note = { label, place: placeOf(step), text, details: [`${what}; ${status}`] };
  return walk === undefined ? [fault] : [fault, { label: "walk", text: walk, details: rest }];
}
