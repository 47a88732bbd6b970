// The truth is a list of the calls that have run and not yet returned.
import { expect, test } from "vitest";
import { Names } from "../../src/image/names.js";
import { createMachine, Inspector } from "../../src/index.js";
import { frames } from "../../src/machines/unwind/unwinder.js";
import { build, type Compiler } from "../debug/compiled/build.js";
import { scratchFolder } from "../support/scratch.js";

const file = scratchFolder();
/** Each instruction is tried once, up to this many. */
const MOST_PLACES = 400;

test.each<[Compiler, string]>([
  ["gcc arm", "-O2 -mthumb -mtune=cortex-a15"],
  ["gcc arm", "-O1 -fno-omit-frame-pointer"],
  ["clang arm", "-O2"],
  ["gcc x86-64", "-O2"],
  ["clang x86-64", "-O2"],
  ["gcc i386", "-O2"],
])("the callers are right with DWARF, with a System.map and with nothing: %s %s", async (compiler, flags) => {
  const machine = await createMachine({ image: build(file("spaces.elf"), compiler, flags) });
  const [image, inspector] = [machine.image!, new Inspector(machine)];
  const map = { ...image, debugInfo: undefined, symbols: image.symbols.map((each) => ({ ...each, size: 0 })) };
  const knowledge = { dwarf: machine.names, map: new Names([map]), nothing: new Names([]) };
  const [pending, tried, wrong] = [[] as bigint[], new Set<bigint>(), [] as string[]];
  const named = (addresses: bigint[]) => addresses.map((each) => machine.names.symbolAt(each)).join();
  while (!machine.stop && tried.size < MOST_PLACES) {
    if (pending.length > 0 && tried.size < tried.add(machine.pc).size) {
      for (const [name, names] of Object.entries(knowledge)) {
        const found = [];
        for (const { pc, kind } of frames(machine.board, names)) {
          if (found.push(kind === "guess" ? 0n : pc) > pending.length) break;
        }
        if (named(found) !== named([machine.pc, ...pending]))
          wrong.push(`${name}: ${named(found)}, not ${named(pending)}`);
      }
    }
    const [{ flow, next }] = inspector.instructionsFrom(machine.pc, 1);
    machine.step();
    if (flow === "call" && machine.pc !== next) pending.unshift(next);
    else if (machine.pc === pending[0] && flow === "return") pending.shift();
  }
  expect(tried.size).toBeGreaterThan(250);
  expect(wrong).toEqual([]);
});
