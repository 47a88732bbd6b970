// The engine's own doings as text: `--stats` and `--print-ir`.
import { hex } from "../common/format.js";
import { formRegion } from "./compiler/region.js";
import { FRAME_SIZE } from "./ir/packing.js";
import { printIr } from "./ir/print.js";
import { INTERPRETER } from "./service-module.js";
import { Activity, Count } from "./statistics.js";
import type { System } from "./system.js";

const TIMES: readonly (readonly [Activity, string])[] = [
  [Activity.Running, "running translated code"],
  [Activity.Translating, "translating blocks"],
  [Activity.Compiling, "compiling regions"],
  [Activity.Misses, "misses of the fast TLB, table stores and devices"],
  [Activity.Helpers, "helpers: exceptions, system registers, invalidations and ports"],
  [Activity.Alone, "instructions that ran alone"],
  [Activity.Trials, "trial runs"],
];

const COUNTS: readonly (readonly [Count, string])[] = [
  [Count.Blocks, "blocks translated"],
  [Count.Regions, "regions compiled"],
  [Count.Modules, "modules that hold them"],
  [Count.CompiledBytes, "bytes of WebAssembly"],
  [Count.Misses, "misses of the fast TLB"],
  [Count.DeviceAccesses, "device accesses from translated code"],
  [Count.Helpers, "calls of helpers"],
  [Count.Alone, "instructions that ran alone"],
  [Count.Trials, "trial runs"],
  [Count.Skips, "skips of guest time in wait loops"],
];

const SHORTCUTS: readonly (readonly [Count, string])[] = [
  [Count.KeptGlobals, "switches that kept the global pages"],
  [Count.KnownWalks, "walks that resumed at a known table"],
  [Count.SkippedTags, "invalidations for all tags that skipped the idle ones"],
  [Count.NotedStores, "table stores that were only noted"],
  [Count.CancelledStores, "of those, cancelled by their invalidation"],
];

export function describeStatistics({ statistics: { times, counts } }: System): string[] {
  const row = (value: number, text: string): string =>
    `${Math.round(value).toLocaleString("en-US").padStart(15)}  ${text}`;
  return [
    "Milliseconds",
    ...TIMES.map(([activity, text]) => row(times[activity], text)),
    "Counts",
    ...COUNTS.map(([count, text]) => row(counts[count], text)),
    "Shortcuts",
    ...SHORTCUTS.map(([count, text]) => row(counts[count], text)),
  ];
}

/** The IR of the region that starts with the block at a physical address, or with the nearest block that holds it. */
export function describeRegion({ memory, cache, translator }: System, physical: number): string[] | undefined {
  const host = memory.hostOf(physical);
  const [entry] = cache
    .blocksInFrame(host)
    .filter((block) => block.host <= host && host < block.host + block.bytes)
    .sort((first, second) => second.host - first.host);
  if (entry === undefined) return undefined;
  return formRegion(entry, cache, () => true).flatMap(({ block }) => {
    const state = block.code === INTERPRETER ? "" : ", with a compiled region";
    const place = `VA ${hex(entry.pc + block.host - entry.host)} (+${hex(block.host & (FRAME_SIZE - 1))})`;
    const title = `block at ${place}, mode ${hex(block.mode)}, ${block.instructions} instructions${state}`;
    return [title, ...printIr(translator.again(block).nodes).map((line) => `  ${line}`)];
  });
}
