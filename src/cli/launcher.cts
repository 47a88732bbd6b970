#!/usr/bin/env node
// The program's entry. `run` starts from one script and V8's cached code for it, which halves a small run's time.
// Everything else starts from ordinary modules, since yargs and ink cannot be loaded from a script.
import { existsSync, readFileSync } from "node:fs";
import { Script } from "node:vm";

interface Program {
  main(args: string[]): Promise<number>;
}

const SCRIPT = `${__dirname}/run.js`;
const CACHE = `${__dirname}/run.cache`;
const MODULE = "./modules/main.js";

/** V8 ignores a cache that another version of it made. */
function compile(): Script {
  const cachedData = existsSync(CACHE) ? readFileSync(CACHE) : undefined;
  return new Script(readFileSync(SCRIPT, "latin1"), { filename: SCRIPT, cachedData });
}

function instantiate(script: Script): Program {
  const holder = { exports: {} };
  script.runInThisContext()(holder, require);
  return holder.exports as Program;
}

async function launch(args: string[]): Promise<void> {
  const isPlainRun = args[0] === "run" && !args.some((word) => /^(--help|-\w*h)/.test(word));
  const program: Program = isPlainRun ? instantiate(compile()) : await import(MODULE);
  // All output is written by now, and waiting for V8's background compilers would gain nothing.
  process.exit(await program.main(args));
}

if (require.main === module) void launch(process.argv.slice(2));

export = { compile, instantiate, CACHE };
