#!/usr/bin/env node
// The program's entry. `run` starts from scripts with V8's cached code for them, which Node 20 does not offer for
// modules, and which halves a small run's time. Scripts also run faster, so `debug` has its own.
// All else starts from ordinary modules, as yargs and ink must.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";

interface Program {
  main(args: string[]): Promise<number>;
}

const COMMON_FLAGS = [
  "--experimental-wasm-branch-hinting", // keeps slow paths out of hot code
  "--no-wasm-stack-checks", // the engine bounds its own stack and leaves its own loops
  "--no-wasm-loop-unrolling", // costs more compiling than it saves
  "--no-wasm-loop-peeling",
  "--wasm-lazy-validation", // a region is checked as it is compiled, and need not be read twice
  "--wasm-tiering-budget=20000000", // optimising a region costs as much as running it for milliseconds
  "--no-flush-bytecode", // code that runs once must still be there when the caches are saved
];
/** By V8's major version, for Node 20, 22 and 24. Another version may not know the names, and would complain. */
const V8_FLAGS: Readonly<Record<string, readonly string[] | undefined>> = {
  11: [...COMMON_FLAGS, "--interrupt-budget=400000"], // a small run would end before optimising gained anything
  12: COMMON_FLAGS,
  13: [...COMMON_FLAGS, "--no-wasm-inlining"], // regions are large already
};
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
    loaded.set(path, (entry = { script, exports: script.runInThisContext()(load, path) }));
  }
  return entry.exports;
}

/** For the build: keeps the code of every function that has run so far. */
function saveCaches(): void {
  for (const [path, { script }] of loaded) writeFileSync(`${path}.cache`, script.createCachedData());
}

async function launch(args: string[]): Promise<number> {
  // The scripts are minified, and would make a poor stack trace.
  const [command] = args;
  const wantsHelp = args.some((word) => /^(--help|-\w*h)/.test(word));
  const isPlain = command === "qemu" || (["run", "debug"].includes(command) && !wantsHelp);
  const debugs = command === "debug" || args.some((word) => /^(--?gdb|--?[sS]$)/.test(word));
  const script = debugs ? "./debug-main.js" : "./main.js";
  const program: Program = isPlain && !process.env.LOOKASIDE_STACK ? load(script) : await import(MODULE);
  return program.main(args);
}

function start(args: string[]): void {
  // All output is written by then, and waiting for V8's background compilers would gain nothing.
  void launch(args).then((status) => process.exit(status));
}

// Once, before any of the program is compiled.
const flags = V8_FLAGS[process.versions.v8.split(".")[0]];
if (flags) process.getBuiltinModule("node:v8").setFlagsFromString(flags.join(" "));
if (require.main === module) start(process.argv.slice(2));

export = { launch, saveCaches, start };
