/** Puts a fatal chain of faults into words. */
import { placeOf } from "../../../check/tlb/history.js";
import type { Finding, Note } from "../../../common/findings.js";
import { hex } from "../../../common/format.js";
import { addressToBigInt } from "../../../engine/address.js";
import { Access, ACCESS_NAMES } from "../../../engine/contracts.js";
import { describeWalk } from "../../../mmu/describe.js";
import { type Diagnosis, PANIC_FIX } from "../../diagnosis.js";
import type { X86Cpu } from "../cpu.js";
import { Vector, type X86Fault } from "../fault.js";
import { RSP } from "../../../encoding/x86/instruction.js";
import { privilegeOf } from "../mode.js";
import { GENERAL } from "../state.js";
import { addressText, describeFault, PageFault } from "./exceptions.js";
import type { Failure, Step } from "./fault-chain.js";
import { diagnose, diagnosePageFault } from "./fault-diagnosis.js";
import { systemTableAt } from "./fault-tables.js";
import { IDTR } from "./registers.js";

export type Ending = "triple" | "retried" | "recursive" | "panic";

const SUMMARIES: Record<Ending, string> = {
  triple: "triple fault",
  retried: "its handler returns without curing it, again and again",
  recursive: "its handler faults too, again and again",
  panic: "the kernel gave up in its handler",
};
const PAGE = 0x1000;
/** Where the BIOS leaves the timer's interrupt. */
const BIOS_TIMER = 8;

export function describeEvent(event: X86Fault | number): string {
  return typeof event === "number" ? `interrupt ${hex(event)}` : describeFault(event);
}

export function explainChain(
  cpu: X86Cpu,
  ending: Ending,
  all: readonly Step[],
  failures: readonly Failure[],
): { finding: Finding; summary: string } {
  const steps = ending === "panic" ? all : all.slice(startOf(all));
  const [{ event: first }] = steps;
  const cause = blameSwitch(cpu, steps, failures) ?? diagnose(cpu, steps[0], failures);
  const shown = new Set<string>();
  /** The same descriptor or walk is shown once. */
  const evidence = (event: X86Fault | number): readonly string[] => {
    if (typeof event === "number") return [];
    const lines = event instanceof PageFault ? describeWalk(cpu.mmu.walk(event.address)) : event.details;
    return shown.has(lines.join()) ? [] : (shown.add(lines.join()), lines);
  };
  const notes: Note[] = cause?.place ? [{ label: "cause", place: cause.place }] : [];
  for (const step of all) {
    const { event, count, mode } = step;
    const label = step === steps[0] ? "first" : steps.includes(step) ? "then" : "earlier";
    const isFetch = event instanceof PageFault && event.access === Access.Fetch;
    const what = `${describeEvent(event)}${inTable(cpu, event, false)}, in ring ${privilegeOf(mode)}${count > 1 ? `, ${count} times` : ""}`;
    notes.push({ label, place: placeOf(step), text: isFetch ? "could not be fetched" : undefined, details: [what] });
    const [line, ...details] = label === "earlier" ? [] : evidence(event);
    if (line !== undefined) notes.push({ label: event instanceof PageFault ? "walk" : "table", text: line, details });
  }
  for (const { during, fault } of failures) {
    notes.push({
      label: "then",
      text: `delivering ${during} raised ${describeFault(fault)}${inTable(cpu, fault, true)}`,
      details: evidence(fault),
    });
  }
  const summary = SUMMARIES[ending];
  const finding: Finding = {
    kind: "fault",
    rule: ending === "triple" || ending === "panic" ? ending : "loop",
    severity: "error",
    message:
      ending === "triple"
        ? `${summary}, ${cause ? `because ${cause.text}` : `after ${describeEvent(first)}`}`
        : `${describeEvent(first)}${cause ? `, because ${cause.text}` : `; ${summary}`}`,
    fix: cause?.fix ?? fixFor(cpu, ending, steps, failures),
    access: {
      ...placeOf(steps[0]),
      ...(first instanceof PageFault && { type: ACCESS_NAMES[first.access], va: addressToBigInt(first.address) }),
    },
    origin: cause?.place,
    notes,
  };
  return { finding, summary };
}

/** A fault whose handler ran for a while and then went wrong only once is no part of the chain. */
function startOf(steps: readonly Step[]): number {
  let start = steps.length - 1;
  for (; start > 0; start--) {
    const [outer, inner] = [steps[start - 1], steps[start]];
    if (inner.count === 1 && outer.count === 1 && inner.instructions !== outer.instructions) break;
  }
  return start;
}

/** The load of CR3, or of CR0.PG, if it took away what the processor needs to go on. */
function blameSwitch(
  { mmu, words }: X86Cpu,
  steps: readonly Step[],
  failures: readonly Failure[],
): Diagnosis | undefined {
  const { lastSwitch } = mmu;
  if (lastSwitch === undefined) return undefined;
  const isNear = (address: number, low: number): boolean => Math.abs(((address | 0) - low) | 0) < PAGE;
  for (const fault of [...steps.map(({ event }) => event), ...failures.map(({ fault }) => fault)]) {
    if (!(fault instanceof PageFault)) continue;
    const { address, access } = fault;
    const isImmediate = steps[0].instructions === lastSwitch.instructions + 1;
    // With paging off every address counts as mapped, so only what was in use then can be held against the switch.
    const wasPaging = lastSwitch.former.enabled;
    const isStack = isNear(address, lastSwitch.stack) || (wasPaging && isNear(address, words[GENERAL[RSP]]));
    let lost: string | undefined;
    if (access === Access.Fetch) lost = isImmediate || isNear(address, lastSwitch.pc) ? "the running code" : undefined;
    else if (isStack) lost = "the stack";
    else if (wasPaging && failures.some((failure) => failure.fault === fault))
      lost = systemTableAt(words, address, true) ?? "what delivering an exception needs";
    if (lost === undefined || !mmu.walk(address, lastSwitch.former).mapped) continue;
    const isMapped = mmu.walk(address).mapped;
    // A stack that has run into its guard page was not lost by the switch.
    if (isStack && !isMapped && mmu.walk(address - (((address | 0) - lastSwitch.stack) | 0) - 1).mapped) continue;
    if (isMapped && !isImmediate) continue;
    if (access === Access.Fetch && !wasPaging && !isMapped) {
      return (
        diagnosePageFault(mmu, fault) ?? {
          place: placeOf(lastSwitch),
          text: `turning paging on unmapped ${lost}, at VA ${addressText(address)}: it has no identity mapping`,
          fix: "map that address to the same PA until the jump to the kernel's own addresses",
        }
      );
    }
    return {
      place: placeOf(lastSwitch),
      text: `${wasPaging ? "the CR3 load" : "turning paging on"} ${isMapped ? "barred" : "unmapped"} ${lost}, at VA ${addressText(address)}`,
      fix: "map the kernel's code, its stack, the GDT, the IDT and the TSS in the new tables before loading them",
    };
  }
  return undefined;
}

function inTable({ words }: X86Cpu, event: X86Fault | number, isImplicit: boolean): string {
  const isData = event instanceof PageFault && event.access !== Access.Fetch;
  const table = isData ? systemTableAt(words, event.address, isImplicit) : undefined;
  return table === undefined ? "" : ` (that is ${table})`;
}

function fixFor({ words }: X86Cpu, ending: Ending, steps: readonly Step[], failures: readonly Failure[]): string {
  if (ending === "panic") return PANIC_FIX;
  if (ending === "retried") return "have the handler remove the cause, or return to the next instruction";
  if (ending === "recursive" || steps.length > 1)
    return "map the handler and all that it touches, so that it cannot fault itself";
  if (steps[0].event === BIOS_TIMER)
    return "this is the PIC's timer: remap or mask the PIC, and load an IDT, before sti";
  if (words[IDTR.limit] === 0)
    return "remove the first fault's cause, and load an IDT with lidt so that faults reach a handler";
  const last = failures[failures.length - 1].fault;
  const isStack = failures.some(({ fault }) => fault instanceof PageFault && fault.access === Access.Write);
  if (isStack || last.vector === Vector.StackFault || last.vector === Vector.InvalidTss) {
    return "give exceptions a mapped, writable stack, and #DF one of its own: an IST entry, or a task gate";
  }
  return "remove the first fault's cause, and repair the entry that its delivery failed on";
}
