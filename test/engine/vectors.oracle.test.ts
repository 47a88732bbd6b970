import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { VECTOR_PREFIX, vectorSignatures } from "../../src/engine/ir/vector-operators.js";
import { ByteWriter } from "../../src/engine/wasm/writer.js";

test("each vector operator has the opcode that LLVM gives its name", () => {
  // LLVM 14 has older names for three operators.
  const signatures = new Map(
    [...vectorSignatures()].map(([name, row]) => [name.replace(/(_f64x2\w*)_zero/, "_zero$1"), row]),
  );
  const listing = execFileSync("llvm-mc", ["-triple=wasm32", "-mattr=+simd128", "-show-encoding", "-no-type-check"], {
    input: `f:\n.functype f () -> ()\n${[...signatures.keys()].join("\n")}\nend_function\n`,
    encoding: "utf8",
  });
  const theirs = [...listing.matchAll(/^\s*(\w+\.\w+)\s.*encoding: \[(.*)\]/gm)].map(([, name, bytes]) => [
    name,
    bytes.split(",").map(Number),
  ]);
  const ours = [...signatures].map(([name, { opcode }]) => [
    name,
    [...new ByteWriter().byte(VECTOR_PREFIX).unsigned(opcode).bytes],
  ]);
  expect(ours).toEqual(theirs);
});
