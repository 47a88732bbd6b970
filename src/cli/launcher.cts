#!/usr/bin/env node
// The program's entry. `run` starts from scripts with V8's cached code for them, which Node 20 does not offer for
// modules, and which halves a small run's time. Scripts also run faster, so `debug` has its own.
// All else starts from ordinary modules, as yargs and ink must.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";

interface Program {
  main(args: string[]): Promise<number>;
}

/** Set before any of the program is compiled. */
const V8_FLAGS = [
  "--experimental-wasm-branch-hinting", // keeps slow paths out of hot code
  "--no-wasm-stack-checks", // the engine bounds its own stack and leaves its own loops
  "--no-wasm-loop-unrolling", // costs more compiling than it saves
  "--no-wasm-loop-peeling",
  "--no-flush-bytecode", // code that runs once must still be there when the caches are saved
];
/**
 * These have one value at first, and another later. A guest that still brings the optimiser new work after a second is
 * a large one, such as a kernel, and there it is better to optimise soon than thoroughly.
 */
const OPTIMISER_FLAGS = [
  ["--interrupt-budget", 400_000, 132_000], // a small run would end before it gained anything
  ["--max-inlined-bytecode-size", 900, 460], // the checker is a chain of small methods, and each call boxes its addresses
  ["--max-inlined-bytecode-size-cumulative", 2500, 920],
  ["--max-inlined-bytecode-size-small", 60, 27],
] as const;
const EARLY_MILLISECONDS = 1000;
const MODULE = "./modules/main.js";

const loaded = new Map<string, { script: Script; exports: unknown }>();

/** Each script is a function that is given this one, and returns its exports: see tools/build/scripts.js. */
function load(name: string): unknown {
  if (name.startsWith("module:")) return import(name.replace("module:", "./modules/"));
  if (!name.startsWith("./")) return module.require(name);
  const path = `${__dirname}/scripts/${name.slice(2)}`;
  let entry = loaded.get(path);
  if (!entry) {
    // V8 ignores a cache that another version of it made.
    const cachedData = existsSync(`${path}.cache`) ? readFileSync(`${path}.cache`) : undefined;
    const script = new Script(readFileSync(path, "utf8"), { filename: path, cachedData });
    loaded.set(path, (entry = { script, exports: script.runInThisContext()(load) }));
  }
  return entry.exports;
}

/** For the build: keeps the code of every function that has run so far. */
function saveCaches(): void {
  for (const [path, { script }] of loaded) writeFileSync(`${path}.cache`, script.createCachedData());
}

async function launch(args: string[]): Promise<number> {
  // The scripts are minified, and would make a poor stack trace.
  const isPlain = ["run", "debug"].includes(args[0]) && !args.some((word) => /^(--help|-\w*h)/.test(word));
  const script = args[0] === "debug" || args.some((word) => word.startsWith("--gdb")) ? "./debug-main.js" : "./main.js";
  const program: Program = isPlain && !process.env.LOOKASIDE_STACK ? load(script) : await import(MODULE);
  return program.main(args);
}

function setFlags(flags: string[]): void {
  // Another version of V8 may not know these names, and would complain.
  if (process.versions.v8.startsWith("11.")) process.getBuiltinModule("node:v8").setFlagsFromString(flags.join(" "));
}

setFlags([...V8_FLAGS, ...OPTIMISER_FLAGS.map(([name, early]) => `${name}=${early}`)]);
if (require.main === module) {
  setTimeout(() => setFlags(OPTIMISER_FLAGS.map(([name, , late]) => `${name}=${late}`)), EARLY_MILLISECONDS).unref();
  // All output is written by then, and waiting for V8's background compilers would gain nothing.
  void launch(process.argv.slice(2)).then((status) => process.exit(status));
}

export = { launch, saveCaches };
