// Random sequences of events for the brute-force model, and the guests that carry them out.
import fc from "fast-check";
import { type Descriptor, type Event, type Leaf, LOWER_TABLES, PAGES, ROOTS } from "./brute-force.js";

const mostly = fc.constantFrom(true, true, true, false);
const page = fc.constantFrom(...PAGES);
const slot = fc.constantFrom(0, 1);
const tag = fc.constantFrom(1, 2);
const root = fc.constantFrom(...ROOTS);
const lowerTable = fc.constantFrom(...LOWER_TABLES);
const leaf = fc.record({ frame: slot, global: mostly.map((local) => !local), writable: mostly, cached: mostly });
const invalid = fc.constant(undefined);
const event = <Type extends string, Fields>(type: Type, fields: { [Key in keyof Fields]: fc.Arbitrary<Fields[Key]> }) =>
  fc.record(fields).map((values) => ({ type, ...(values as Fields) }) as unknown as Event);

const store = fc.oneof(
  event("store", { table: root, slot, descriptor: fc.oneof(lowerTable, lowerTable, leaf, invalid) }),
  event("store", { table: lowerTable, slot, descriptor: fc.oneof(leaf, leaf, leaf, invalid) }),
);
const access = event("access", { page, write: fc.boolean() });
const [yes, no] = [fc.constant(true), fc.constant(false)];
const commonInvalidations = [event("invalidate", { globals: yes }), event("invalidate", { tag, globals: no })];

const armInvalidation = fc.oneof(
  ...commonInvalidations,
  event("invalidate", { page, tag, globals: yes }),
  event("invalidate", { page, globals: yes }),
);
const barrier = fc.oneof(event("dsb", { full: mostly }), event("isb", {}));
const armSwitch = fc.oneof(event("root", { root }), event("tag", { tag }));
const FENCE: Event[] = [{ type: "dsb", full: true }, { type: "isb" }];

/** A stated limit of the model: in a table that is not in use, it knows only what a descriptor was at the last DSB. */
function drainUnusedTables(events: Event[]): Event[] {
  let current = "A";
  const linked = new Map<string, Descriptor>();
  const undrained = new Set<string>();
  return events.flatMap((each) => {
    if (each.type === "root") current = each.root;
    if (each.type === "dsb") undrained.clear();
    if (each.type !== "store") return [each];
    const key = each.table + each.slot;
    linked.set(key, each.descriptor);
    const inUse = [current, linked.get(current + 0), linked.get(current + 1)].includes(each.table);
    const drains = !inUse && undrained.has(key);
    if (drains) undrained.clear();
    undrained.add(key);
    return drains ? [{ type: "dsb", full: false } as const, each] : [each];
  });
}

/** Half the events come with their barriers, or nearly every access would be an error. */
export const armEvents = fc
  .array(
    fc.tuple(
      fc.oneof(store, store, access, access, access, armInvalidation, armInvalidation, armSwitch, barrier),
      fc.boolean(),
    ),
    { minLength: 1, maxLength: 80, size: "max" },
  )
  .map((steps) => steps.flatMap(([step, fenced]) => (fenced && step.type !== "access" ? [step, ...FENCE] : [step])))
  .map(drainUnusedTables);

const x86Invalidation = fc.oneof(
  ...commonInvalidations,
  event("invalidate", { page, tag, globals: no }),
  event("invalidate", { globals: no }),
  event("invalidate", { page, globals: yes, allWalks: yes }),
);
const x86Switch = event("switch", { root, tag, flush: fc.boolean() });

/** invlpg names no PCID: it takes the current one. */
function underCurrentPcid(events: Event[]): Event[] {
  let current = 1;
  return events.map((each) => {
    if (each.type === "switch") current = each.tag;
    return each.type === "invalidate" && each.allWalks ? { ...each, tag: current } : each;
  });
}

export const x86Events = fc
  .array(fc.oneof(store, store, access, access, access, x86Invalidation, x86Switch), { maxLength: 80, size: "max" })
  .map(underCurrentPcid);

/** The same with long descriptors, some of whose pages have the contiguous hint. */
export const hintedEvents = fc
  .tuple(armEvents, fc.array(fc.boolean(), { minLength: 7, maxLength: 7 }))
  .map(([events, hints]) =>
    events.map((each, index): Event => {
      if (each.type !== "store" || typeof each.descriptor !== "object" || ROOTS.includes(each.table)) return each;
      return { ...each, descriptor: { ...each.descriptor, contiguous: hints[index % hints.length] } };
    }),
  );

/** One lower table, linked in each address space. Its pages are not global: see the limits in docs/tlb-model.md. */
function inOneTable(...others: fc.Arbitrary<Event>[]): fc.Arbitrary<Event[]> {
  const local = fc.record({ frame: slot, global: no, writable: mostly, cached: yes, noExecute: mostly.map((x) => !x) });
  const change = event("store", {
    table: fc.constant("T"),
    slot,
    descriptor: fc.oneof(local, local, invalid),
    swap: fc.boolean(),
  });
  const use = event("access", { page: slot, write: fc.boolean() });
  const links = ROOTS.map((table): Event => ({ type: "store", table, slot: 0, descriptor: "T" }));
  return fc
    .array(fc.oneof(change, change, use, use, x86Invalidation, ...others), { maxLength: 40, size: "max" })
    .map((events) => underCurrentPcid([...links, ...events]));
}

export const swapEvents = inOneTable(event("age", { table: fc.constant("T"), slot }));
export const reservedEvents = inOneTable(event("nxe", { enabled: fc.boolean() })).map((events) =>
  events.map((each) => (each.type === "store" ? { ...each, swap: false } : each)),
);

/**
 * Mostly the textbook replacement of a page in one table, which the model only notes: a store, its invalidation, their
 * barriers and an access. Now and then a step is left out, or another event comes between two.
 */
export function replacements(isArm: boolean): fc.Arbitrary<Event[]> {
  const other = isArm
    ? fc.oneof(access, access, barrier, armInvalidation, armSwitch, store)
    : fc.oneof(access, access, x86Switch, store);
  const mishap = fc.oneof({ arbitrary: fc.constant("none"), weight: 20 }, fc.constant("skip"), other);
  const round = fc.record({
    slot,
    descriptor: fc.oneof(leaf, leaf, leaf, invalid),
    globals: mostly,
    forAllTags: mostly.map((one) => !one),
    write: fc.boolean(),
    mishaps: fc.array(mishap, { minLength: 7, maxLength: 7 }),
  });
  const link: Event[] = [
    { type: "store", table: "A", slot: 0, descriptor: "T" },
    ...(isArm ? FENCE : [{ type: "invalidate", globals: true } as const]),
  ];
  return fc.array(round, { minLength: 1, maxLength: 14, size: "max" }).map((rounds) => {
    const events = rounds.flatMap(({ slot: page, descriptor, globals, forAllTags, write, mishaps }) => {
      const steps = [
        { type: "store", table: "T", slot: page, descriptor },
        ...(isArm
          ? [FENCE[0], { type: "invalidate", page, globals: true, ...(forAllTags ? {} : { tag: 1 }) }, ...FENCE]
          : [{ type: "invalidate", page, tag: 1, globals, ...(globals ? { allWalks: true } : {}) }]),
        { type: "access", page, write },
        { type: "access", page, write: !write },
      ] as Event[];
      return steps.flatMap((step, index) => {
        const what = mishaps[index];
        return what === "none" ? [step] : what === "skip" ? [] : [what as Event, step];
      });
    });
    return (isArm ? drainUnusedTables : underCurrentPcid)([...link, ...events]);
  });
}

/** Two processes that take turns and touch the same pages, so that the model parks them. Now and then more happens. */
export function turns(isArm: boolean): fc.Arbitrary<Event[]> {
  const other = isArm
    ? fc.oneof(store, store, armInvalidation, armSwitch)
    : fc.oneof(store, x86Invalidation, x86Switch);
  const mishap = fc.oneof({ arbitrary: fc.constant([]), weight: 7 }, fc.array(other, { minLength: 1, maxLength: 2 }));
  const turn = fc.record({ accesses: fc.array(access, { maxLength: 3, size: "max" }), mishap, fenced: mostly });
  const fence = isArm ? FENCE : [];
  // Each has addresses of its own, so that the step between their two register writes does no harm.
  const setUp = ["A", "B"].flatMap((table, slot): Event[] => {
    const lower = LOWER_TABLES[slot];
    const descriptor = { frame: slot, global: false, writable: true, cached: true };
    const leaves = [0, 1].map((index): Event => ({ type: "store", table: lower, slot: index, descriptor }));
    return [...leaves, { type: "store", table, slot, descriptor: lower }, ...fence];
  });
  return fc.array(turn, { minLength: 4, maxLength: 24, size: "max" }).map((all) => {
    const events = all.flatMap(({ accesses, mishap, fenced }, number): Event[] => {
      const [root, tag] = number % 2 === 0 ? ["B", 2] : ["A", 1];
      const own = accesses.map((each) => ({ ...each, page: (tag - 1) * 2 + ((each as { page: number }).page & 1) }));
      const change: Event[] = isArm
        ? [{ type: "tag", tag }, { type: "isb" }, { type: "root", root }, { type: "isb" }]
        : [{ type: "switch", root, tag, flush: false }];
      return [...change, ...own, ...mishap, ...(fenced ? fence : []), ...own] as Event[];
    });
    return (isArm ? drainUnusedTables : underCurrentPcid)([...setUp, ...events]);
  });
}

/** Two large global pages are used again and again, between invalidations of everything. Now and then more happens. */
export function fullFlushes(isArm: boolean): fc.Arbitrary<Event[]> {
  const fence = isArm ? FENCE : [];
  const flush: Event[] = [{ type: "invalidate", globals: true }, ...fence];
  const setUp = ROOTS.flatMap((table) =>
    [0, 1].map((slot): Event => {
      return { type: "store", table, slot, descriptor: { frame: slot, global: true, writable: true, cached: true } };
    }),
  );
  const other = isArm ? fc.oneof(store, armInvalidation, armSwitch) : fc.oneof(store, x86Invalidation, x86Switch);
  const step = fc.oneof(
    { arbitrary: access.map((each) => [each]), weight: 8 },
    { arbitrary: fc.constant(flush), weight: 3 },
    fc.tuple(other, mostly).map(([each, fenced]) => [each, ...(fenced ? fence : [])]),
  );
  return fc
    .array(step, { minLength: 10, maxLength: 80, size: "max" })
    .map((steps) => (isArm ? drainUnusedTables : underCurrentPcid)([...setUp, ...fence, ...steps.flat()]));
}

const addressOf = (number: number, large: number): number => 0x10000000 + (number >> 1) * large + (number & 1) * 0x1000;

function armDescriptor(table: string, index: number, descriptor: Descriptor): string {
  if (typeof descriptor !== "object") return descriptor ? `table_${descriptor} + 1` : "0";
  const { frame, global, writable, cached }: Leaf = descriptor;
  const base = 0x41000000 + frame * 0x100000 + (cached ? 0xe : 0x2);
  const [local, readOnly] = [Number(!global), Number(!writable)];
  return ROOTS.includes(table)
    ? `${base + 0xc00 + (readOnly << 15) + (local << 17)}`
    : `${base + index * 0x1000 + 0x30 + (readOnly << 9) + (local << 11)}`;
}

function armLine(each: Event, large = 0x100000): string {
  const write = (value: string | number, register: string) => `ldr r0, =${value}; mcr p15, 0, r0, ${register}`;
  switch (each.type) {
    case "store": {
      const offset = 4 * (each.slot + (ROOTS.includes(each.table) ? 0x100 : 0));
      return `ldr r0, =${armDescriptor(each.table, each.slot, each.descriptor)}; ldr r1, =table_${each.table} + ${offset}; str r0, [r1]`;
    }
    case "root":
      return write(`table_${each.root}`, "c2, c0, 0");
    case "tag":
      return write(each.tag, "c13, c0, 1");
    case "invalidate": {
      const operand = (each.page === undefined ? 0 : addressOf(each.page, large)) + (each.tag ?? 0);
      return write(operand, `c8, c7, ${each.page === undefined ? (each.tag ? 2 : 0) : each.tag ? 1 : 3}`);
    }
    case "access":
      return `ldr r1, =${addressOf(each.page, large)}; ${each.write ? "str" : "ldr"} r0, [r1]`;
    case "dsb":
      return each.full ? "dsb" : "dsb st";
    default:
      return "isb";
  }
}

/** Event N is on line N + 1. */
export function armGuest(events: readonly Event[]): string {
  const rootTable = (name: string) =>
    `.balign 16384; table_${name}: .skip 0x1000; .word 0x40000c0e; .org table_${name} + 16384`;
  return `main: ${events.map((each) => armLine(each)).join("\n")}
    wfi
    .balign 32
vectors: .skip 16; subs pc, lr, #4
_start: ldr r0, =vectors; mcr p15, 0, r0, c12, c0, 0
    ldr r0, =table_A; mcr p15, 0, r0, c2, c0, 0
    mov r0, #1; mcr p15, 0, r0, c3, c0, 0; mcr p15, 0, r0, c13, c0, 1; isb
    mcr p15, 0, r0, c8, c7, 0; dsb; isb
    mrc p15, 0, r0, c1, c0, 0; orr r0, r0, #1; mcr p15, 0, r0, c1, c0, 0; isb
    b main
    .ltorg
    .data
    ${ROOTS.map(rootTable).join("\n")}
    ${LOWER_TABLES.map((name) => `table_${name}: .skip 1024`).join("\n")}`;
}

function longDescriptor(table: string, index: number, descriptor: Descriptor): [low: string, high: number] {
  if (typeof descriptor !== "object") return [descriptor ? `table_${descriptor} + 3` : "0", 0];
  const { frame, global, writable, cached, contiguous }: Leaf = descriptor;
  const bits = 0x441 + (cached ? 0 : 4) + (writable ? 0 : 0x80) + (global ? 0 : 0x800);
  const low = 0x41000000 + frame * 0x200000 + bits + (ROOTS.includes(table) ? 0 : 2 + index * 0x1000);
  return [`${low}`, contiguous ? 1 << 20 : 0];
}

/** TTBR0 serves the first gigabyte from level 2, and TTBR1 has the code and the ASID. */
function longLine(each: Event): string {
  const pair = (low: string, high: number) => `ldr r2, =${low}; ldr r3, =${high}`;
  if (each.type === "root") return `${pair(`table_${each.root}`, 0)}; mcrr p15, 0, r2, r3, c2`;
  if (each.type === "tag") return `${pair("kernel", each.tag << 16)}; mcrr p15, 1, r2, r3, c2`;
  if (each.type !== "store") return armLine(each, 0x200000);
  const offset = 8 * (each.slot + (ROOTS.includes(each.table) ? 0x80 : 0));
  return `${pair(...longDescriptor(each.table, each.slot, each.descriptor))}; ldr r1, =table_${each.table} + ${offset}; strd r2, r3, [r1]`;
}

/** Event N is on line N + 1. */
export function longGuest(events: readonly Event[]): string {
  return `main: ${events.map(longLine).join("\n")}
    wfi
    .balign 32
vectors: .skip 16; subs pc, lr, #4
_start: ldr r0, =vectors; mcr p15, 0, r0, c12, c0, 0
    ldr r0, =0x80400002; mcr p15, 0, r0, c2, c0, 2
    ldr r0, =0x44ff; mcr p15, 0, r0, c10, c2, 0
    ${longLine({ type: "root", root: "A" })}; ${longLine({ type: "tag", tag: 1 })}; isb
    mcr p15, 0, r0, c8, c7, 0; dsb; isb
    mrc p15, 0, r0, c1, c0, 0; orr r0, r0, #1; mcr p15, 0, r0, c1, c0, 0; isb
    b main
    .ltorg
    .data
    .balign 4096
    ${[...ROOTS, ...LOWER_TABLES].map((name) => `table_${name}: .skip 4096`).join("\n")}
kernel: .word 0, 0, 0x40000401, 0, 0, 0, 0, 0`;
}

function x86Descriptor(table: string, index: number, descriptor: Descriptor): string {
  if (typeof descriptor !== "object") return descriptor ? `table_${descriptor} + 3` : "0";
  const { frame, global, writable, cached }: Leaf = descriptor;
  const bits = 1 + (writable ? 2 : 0) + (cached ? 0 : 0x18) + (global ? 0x100 : 0);
  return `${0x1000000 + frame * 0x200000 + bits + (ROOTS.includes(table) ? 0x80 : index * 0x1000)}`;
}

function x86Line(each: Event): string {
  const address = "page" in each && each.page !== undefined ? addressOf(each.page, 0x200000) : 0;
  switch (each.type) {
    case "store": {
      const offset = 8 * (each.slot + (ROOTS.includes(each.table) ? 0x80 : 0));
      const noExecute = typeof each.descriptor === "object" && each.descriptor.noExecute ? "bts $63, %rax;" : "";
      const value = `mov $${x86Descriptor(each.table, each.slot, each.descriptor)}, %eax; ${noExecute}`;
      const place = `table_${each.table} + ${offset}`;
      return each.swap ? `${value} xchg %rax, ${place}; test $0x20, %al` : `${value} mov %rax, ${place}`;
    }
    case "age":
      return `lock andb $~0x20, table_${each.table} + ${8 * each.slot}`;
    case "nxe":
      return `mov $0xc0000080, %ecx; rdmsr; ${each.enabled ? "bts" : "btr"} $11, %eax; wrmsr`;
    case "switch":
      return `mov $top_${each.root} + ${each.tag}, %rax; ${each.flush ? "" : "bts $63, %rax;"} mov %rax, %cr3`;
    case "invalidate": {
      if (each.allWalks) return `invlpg ${address}`;
      const type = each.tag ? (address ? 0 : 1) : each.globals ? 2 : 3;
      return `movq $${each.tag ?? 0}, operand; movq $${address}, operand + 8; mov $${type}, %eax; invpcid operand, %rax`;
    }
    default:
      return `mov $${address}, %ebx; mov ${each.type === "access" && each.write ? "%eax, (%rbx)" : "(%rbx), %eax"}`;
  }
}

/** Event N is on line N + 1. */
export function x86Guest(events: readonly Event[]): string {
  const table = (name: string, first: string) => `${name}: .quad ${first}; .skip 4088`;
  const identity = Array.from({ length: 4 }, (_, index) => index * 0x200000 + 0x1e3);
  const hierarchy = (name: string) =>
    `${table(`top_${name}`, `middle_${name} + 3`)}; ${table(`middle_${name}`, `table_${name} + 3`)}
    table_${name}: .quad ${identity.join(", ")}; .skip 4096 - 32`;
  return `main: ${events.map(x86Line).join("\n")}
    hlt
skip: add $8, %rsp; addq $2, (%rsp); iretq
_start: mov $stack, %rsp
    mov $skip, %eax; mov %ax, gate; mov %cs, gate + 2; movw $0x8e00, gate + 4; shr $16, %eax; mov %ax, gate + 6
    lidt limit
    ${x86Line({ type: "nxe", enabled: true })}
    mov $top_A, %rax; mov %rax, %cr3
    mov %cr0, %rax; bts $16, %rax; mov %rax, %cr0
    mov %cr4, %rax; or $0x20080, %rax; mov %rax, %cr4
    mov $top_A + 1, %rax; mov %rax, %cr3
    jmp main
    .data
    .balign 4096
    ${ROOTS.map(hierarchy).join("\n")}
    ${LOWER_TABLES.map((name) => table(`table_${name}`, "0")).join("\n")}
gate: .skip 16
operand: .skip 16
limit: .word 15 * 16 - 1; .quad gate - 14 * 16
    .skip 256
stack:`;
}
