import type { Block } from "../code/block.js";
import type { CodeCache } from "../code/code-cache.js";
import type { BlockTranslator } from "../code/translation.js";
import { type CoreModule, INTERPRETER } from "../core-module.js";
import type { TlbShape } from "../memory/fast-tlb.js";
import { serviceParameters } from "../wasm/linkage.js";
import { encodeModule } from "../wasm/module.js";
import type { FunctionWriter } from "../wasm/writer.js";
import { formRegion } from "./region.js";
import { writeRegion } from "./region-writer.js";

/** How many runs in the interpreter make a block hot. */
export const DEFAULT_HOT_RUNS = 500;
/** A module costs about the same for one region as for many, so hot blocks wait for company, or for a second strike. */
const BATCH = 24;

/** Decides when blocks are compiled, and makes modules of them. */
export class Compiler {
  private waiting = new Set<Block>();

  constructor(
    private readonly cache: CodeCache,
    private readonly translator: BlockTranslator,
    private readonly core: CoreModule,
    private readonly shape: TlbShape,
    private readonly hotRuns: number,
  ) {}

  /** Starts a block's count. The interpreter reports it at the start of the run after the last. */
  track(block: Block): void {
    this.cache.encoder.setCounter(block.record, this.hotRuns + 1);
  }

  onHot(block: Block): void {
    if (block.code !== INTERPRETER) return;
    this.track(block);
    const isSecondStrike = this.waiting.has(block) || this.hotRuns === 0;
    this.waiting.add(block);
    block.wasHot = true;
    if (isSecondStrike || this.waiting.size >= BATCH) this.compile(block);
  }

  private compile(latest: Block): void {
    const { cache, shape } = this;
    const entries: Block[] = [];
    const functions: FunctionWriter[] = [];
    const covered = new Set<Block>();
    const isWarm = (block: Block): boolean => block.wasHot || cache.encoder.counter(block.record) < this.hotRuns;
    for (const entry of [latest, ...this.waiting]) {
      // A block inside another's region gets its own only if it turns hot again, being entered from elsewhere.
      if (!entry.valid || covered.has(entry)) continue;
      const region = formRegion(entry, cache.neighbours(entry), isWarm);
      for (const { block } of region) {
        covered.add(block);
        block.wasHot = true;
        if (block.code === INTERPRETER) this.track(block);
      }
      entries.push(entry);
      functions.push(writeRegion(region, ({ block }) => this.translator.again(block).nodes, shape));
    }
    this.waiting = new Set();
    const bytes = encodeModule({ imports: serviceParameters(shape.wide), functions, importsTable: false });
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), this.core.services);
    entries.forEach((entry, position) => {
      cache.install(entry, exports[position], functions[position].length);
      // From now on the interpreter runs it only where a region might overrun the budget.
      cache.encoder.setCounter(entry.record, 0);
    });
  }
}
