import { InputError } from "../common/errors.js";
import { formatSize } from "../common/format.js";
import { Clock } from "./clock.js";
import { CodeCache } from "./code/code-cache.js";
import { BlockTranslator } from "./code/translation.js";
import { Compiler, DEFAULT_HOT_RUNS } from "./compiler/compiler.js";
import type { Core } from "./core.js";
import { FRAME_BITS } from "./ir/packing.js";
import { GUEST_MEMORY, MAX_GUEST_MEMORY } from "./layout.js";
import { PhysicalMemory } from "./memory/physical-memory.js";
import { TlbShape } from "./memory/tlb-shape.js";
import { Runner } from "./runner.js";
import type { EngineOptions } from "./settings.js";
import { Statistics } from "./statistics.js";

const WASM_PAGE = 0x10000;

/** What the cores of a machine share: memory with its devices, the clock, and translated code. */
export class System {
  readonly cores: Core[] = [];
  readonly buffer: ArrayBuffer;
  readonly shape: TlbShape;
  readonly granuleBits: number;
  readonly shortcuts: boolean;
  readonly statistics: Statistics;
  readonly memory: PhysicalMemory;
  readonly clock: Clock;
  /** @internal */
  readonly runner: Runner;
  /** @internal */
  readonly cache: CodeCache;
  /** @internal */
  readonly translator: BlockTranslator;
  /** @internal */
  readonly compiler: Compiler | undefined;

  /** @param running The core whose registers translated code sees. It need not be ready until the first run. */
  constructor(
    options: EngineOptions,
    public running: Core,
  ) {
    const { addressBits, regions, pageBits = FRAME_BITS, granuleBits = pageBits } = options;
    const host = allocate(regions.reduce((sum, { size }) => sum + size, 0));
    this.buffer = host.buffer;
    this.shape = new TlbShape(addressBits, pageBits);
    this.granuleBits = granuleBits;
    this.shortcuts = options.shortcuts !== "off";
    this.statistics = new Statistics(options.stats === true);
    this.memory = new PhysicalMemory(this.buffer, regions, this.cores);
    this.clock = new Clock(running);
    this.runner = new Runner(this, host);
    this.cache = new CodeCache(this.buffer, this.memory, this.runner.module);
    this.translator = new BlockTranslator(this, { addressBits, pageBits, granuleBits });
    if (options.engine !== "interpreter") this.compiler = new Compiler(this, options.hotRuns ?? DEFAULT_HOT_RUNS);
  }
}

function allocate(guestBytes: number): WebAssembly.Memory {
  if (guestBytes > MAX_GUEST_MEMORY) {
    const [wanted, most] = [guestBytes, MAX_GUEST_MEMORY].map((bytes) => formatSize(bytes));
    throw new InputError(`${wanted} of guest memory is too much: the most is ${most}`);
  }
  const pages = Math.ceil((GUEST_MEMORY + guestBytes) / WASM_PAGE);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(
      "the host cannot reserve address space for the guest: Node sets aside 10G for each machine, " +
        "and uses only what the guest touches. Raise the limit with `ulimit -v unlimited`, " +
        "or run Node with --disable-wasm-trap-handler, which needs less and is slower",
    );
  }
}
