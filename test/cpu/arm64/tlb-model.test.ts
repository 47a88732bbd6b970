import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble, createMachine, type Emulator } from "../../../src/index.js";
import { type Descriptor, type Event, expectedFindings, LOWER_TABLES, ROOTS } from "../../check/tlb/brute-force.js";
import { armEvents, hintedEvents } from "../../check/tlb/scenarios.js";

/** Raise it for a longer search. */
const RUNS = Number(process.env.TLB_RUNS ?? 50);

/** Some of the invalidations by address become last-level ones. */
const withLastLevel = (events: fc.Arbitrary<Event[]>) =>
  fc
    .tuple(events, fc.array(fc.boolean(), { minLength: 5, maxLength: 5 }))
    .map(([all, choices]) =>
      all.map((each, place) =>
        each.type === "invalidate" && each.page !== undefined ? { ...each, lastLevel: choices[place % 5] } : each,
      ),
    );

const addressOf = (page: number): number => 0x1000_0000 + (page >> 1) * 0x20_0000 + (page & 1) * 0x1000;

function descriptorOf(table: string, slot: number, descriptor: Descriptor): string {
  if (typeof descriptor !== "object") return descriptor ? `table_${descriptor} + 3` : "0";
  const { frame, global, writable, cached, contiguous } = descriptor;
  const output = 0x4100_0000 + frame * 0x20_0000 + (ROOTS.includes(table) ? 0x441 : 0x443 + slot * 0x1000);
  return `${output + (cached ? 0 : 4) + (writable ? 0 : 0x80) + (global ? 0 : 0x800) + (contiguous ? 2 ** 52 : 0)}`;
}

/** TTBR0 serves the first gigabyte from level 2, and TTBR1 has the code and the ASID. */
function lineOf(event: Event): string {
  if (event.type === "store") {
    const place = `table_${event.table} + ${8 * (event.slot + (ROOTS.includes(event.table) ? 0x80 : 0))}`;
    return `ldr x0, =${descriptorOf(event.table, event.slot, event.descriptor)}; adr x1, ${place}; str x0, [x1]`;
  }
  if (event.type === "root") return `ldr x0, =table_${event.root}; msr ttbr0_el1, x0`;
  if (event.type === "tag") return `ldr x0, =kernel + (${event.tag} << 48); msr ttbr1_el1, x0`;
  if (event.type === "access") return `ldr x1, =${addressOf(event.page)}; ${event.write ? "str" : "ldr"} x0, [x1]`;
  if (event.type !== "invalidate") return event.type === "dsb" ? `dsb ${event.full ? "ish" : "ishst"}` : "isb";
  const { page, tag, lastLevel } = event;
  const form =
    page === undefined ? (tag ? "aside1, x0" : "vmalle1") : `va${tag ? "" : "a"}${lastLevel ? "l" : ""}e1is, x0`;
  return `ldr x0, =(${tag ?? 0} << 48) + ${addressOf(page ?? 0) >> 12}; tlbi ${form}`;
}

/** Event N is on line N + 1. The code runs in the upper half, which it enters by the fault that turning the MMU on raises. */
function guest(events: readonly Event[]): string {
  return `main: ${events.map(lineOf).join("\n")}
    b .
    .balign 0x800
vectors: .skip 0x200; mrs x0, elr_el1; add x0, x0, #4; tbnz x0, #63, 1f; adr x0, main; 1: msr elr_el1, x0; eret
_start: ldr x0, =vectors + 0xffffff8000000000; msr vbar_el1, x0
    ldr x0, =0x80590022; msr tcr_el1, x0; mov x0, #0x44ff; msr mair_el1, x0
    ${lineOf({ type: "root", root: "A" })}; ${lineOf({ type: "tag", tag: 1 })}; isb
    mov x0, #1; msr sctlr_el1, x0; isb
    .ltorg
    .balign 4096
    ${[...ROOTS, ...LOWER_TABLES].map((name) => `table_${name}: .skip 4096`).join("\n")}
kernel: .quad 0, 0x40000401; .skip 4080`;
}

/** The brute-force model lets writes to the root and the ASID take effect in any order, so an ISB comes between them here. */
const inOrder = (events: Event[]): Event[] => {
  let last: string | undefined;
  return events.flatMap((each): Event[] => {
    const isSwitch = each.type === "root" || each.type === "tag";
    const follows = isSwitch && last !== undefined && last !== each.type;
    if (isSwitch || each.type === "isb") last = isSwitch ? each.type : undefined;
    return follows ? [{ type: "isb" }, each] : [each];
  });
};

test.each([
  ["every form of TLBI", armEvents],
  ["the contiguous bit", hintedEvents],
])(
  "random guests with %s draw the brute-force model's findings",
  async (_, events) => {
    let reuse: Emulator | undefined;
    let total = 0;
    const property = fc.asyncProperty(withLastLevel(events).map(inOrder), async (sequence) => {
      const machine = (reuse = await createMachine({
        image: await assemble(guest(sequence), { machine: "arm64" }),
        memory: 32 << 20,
        reuse,
      }));
      expect(machine.run().reason).toBe("halt");
      const found = machine.board.findings.all
        .filter(({ access }) => access!.pc >> 63n)
        .map(
          ({ kind, access }) =>
            `${Number(machine.locate(BigInt.asUintN(32, access!.pc)).source!.split(":")[1]) - 1} ${kind}`,
        );
      expect(found).toEqual(
        expectedFindings(sequence, true).flatMap((kind, place) => (kind ? [`${place} ${kind}`] : [])),
      );
      total += found.length;
    });
    await fc.assert(property, { seed: 7, numRuns: RUNS });
    expect(total).toBeGreaterThan(RUNS / 4);
  },
  600_000,
);
