import type { Block } from "../code/block.js";
import type { CodeCache } from "../code/code-cache.js";
import { INTERPRETER } from "../service-module.js";
import { Activity, Count } from "../statistics.js";
import type { System } from "../system.js";
import { serviceParameters } from "../wasm/linkage.js";
import { CODE_PARAMETERS, encodeModule } from "../wasm/module.js";
import type { FunctionWriter } from "../wasm/writer.js";
import { Linker } from "./links.js";
import { formRegion } from "./region.js";
import { writeRegion } from "./region-writer.js";

/** How many runs in the interpreter make a block hot. */
export const DEFAULT_HOT_RUNS = 1500;
/** A region takes in the blocks that have had this share of those runs. */
const WARM = 1 / 128;
/** A module costs about the same for one region as for many, so hot blocks wait for company, or for a second strike. */
const BATCH = 24;
/** A block with more misses for each of its runs is compiled to call the slow path. */
const OFTEN = 1 / 16;

/** Decides when blocks are compiled, and makes modules of them. */
export class Compiler {
  private waiting = new Set<Block>();

  private readonly cache: CodeCache;

  constructor(
    private readonly system: System,
    private readonly hotRuns: number,
  ) {
    this.cache = system.cache;
  }

  /** Starts a block's count. The interpreter reports it at the start of the run after the last. */
  track(block: Block): void {
    this.cache.encoder.setCounter(block.record, this.hotRuns + 1);
  }

  onHot(block: Block, pc: number): void {
    if (block.code !== INTERPRETER) return;
    block.pc = pc;
    this.track(block);
    const isSecondStrike = this.waiting.has(block) || this.hotRuns === 0;
    this.waiting.add(block);
    block.wasHot = true;
    if (!isSecondStrike && this.waiting.size < BATCH) return;
    const former = this.system.statistics.turnTo(Activity.Compiling);
    this.compile(block);
    this.system.statistics.turnTo(former);
  }

  private compile(latest: Block): void {
    const { cache } = this;
    const { translator, runner, statistics } = this.system;
    const { tlb } = this.system.running;
    const services = serviceParameters(tlb.shape.wide);
    const hasRun = (block: Block, runs: number): boolean =>
      block.wasHot || cache.encoder.counter(block.record) <= this.hotRuns - runs;
    const missesOften = (block: Block): boolean => cache.encoder.misses(block.record) > this.hotRuns * OFTEN;
    const linker = new Linker(cache, tlb, services.length, (block) => hasRun(block, this.hotRuns / 4));
    const { entries } = linker;
    const functions: FunctionWriter[] = [];
    const covered = new Set<Block>();
    const writeNewEntries = (): void => {
      while (functions.length < entries.length) {
        const entry = entries[functions.length];
        const region = formRegion(entry, cache, (block) => hasRun(block, Math.max(1, this.hotRuns * WARM)));
        for (const { block } of region) {
          covered.add(block);
          block.wasHot = true;
          if (block.code === INTERPRETER) this.track(block);
        }
        const code = writeRegion(region, translator, linker.linksFrom(entry), tlb, missesOften);
        code.title = `region.${entry.pc.toString(16)}`;
        functions.push(code);
      }
    };
    for (const entry of [latest, ...this.waiting]) {
      // A block inside another's region gets its own only if it turns hot again, being entered from elsewhere.
      if (!entry.valid || covered.has(entry)) continue;
      entries.push(entry);
      writeNewEntries();
    }
    this.waiting = new Set();
    for (const code of functions) code.settleCalls();
    const imports = [...services, ...linker.imports.map(() => CODE_PARAMETERS)];
    const core = { ...runner.module.services };
    linker.imports.forEach(
      (block, position) => (core[services.length + position] = runner.module.table.get(block.code)),
    );
    const module = new WebAssembly.Module(encodeModule({ imports, functions, importsTable: false }));
    const { exports } = new WebAssembly.Instance(module, { core });
    statistics.counts[Count.Modules]++;
    statistics.counts[Count.Regions] += entries.length;
    entries.forEach((entry, position) => {
      statistics.counts[Count.CompiledBytes] += functions[position].length;
      cache.install(entry, exports[position], functions[position].length);
      // From now on the interpreter runs it only where a region might overrun the budget.
      cache.encoder.setCounter(entry.record, 0);
    });
  }
}
