// Runs every benchmark in this folder, or those named, one after another.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";

const SUPPORT = ["all.ts", "build-workload.ts", "conversation.ts", "measure.ts"];
const known = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(".ts") && !SUPPORT.includes(file))
  .map((file) => basename(file, ".ts"));
const words = process.argv.slice(2);
// After a single name, the other words are that benchmark's own.
const own = words.slice(1).some((word) => !known.includes(word)) ? words.slice(1) : [];
const named = own.length > 0 ? words.slice(0, 1) : words;
const unknown = named.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`there is no benchmark "${unknown}"; there are: ${known.join(", ")}`);
  process.exit(2);
}
for (const name of named.length > 0 ? named : known) {
  console.log(`\n== ${name}`);
  const script = join(import.meta.dirname, `${name}.ts`);
  const { status } = spawnSync(process.execPath, [...process.execArgv, script, ...own], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
