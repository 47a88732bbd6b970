// Builds the package with its type declarations, unless that is done. npm runs this again for the first `npx lookaside`.
import { execFileSync } from "node:child_process";
import { readdirSync, statSync, writeFileSync } from "node:fs";
import process from "node:process";

const STAMP = "dist/types/.built";
const FOLDERS = ["src", "isa", "tools/build"];

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const inputs = FOLDERS.flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`));

if ([...inputs, ...FOLDERS, "tools/build.js", "package.json"].some((path) => modified(path) >= modified(STAMP))) {
  for (const args of [["tools/build.js"], ["node_modules/typescript/bin/tsc", "--project", "tsconfig.types.json"]])
    execFileSync(process.execPath, args, { stdio: "inherit" });
  writeFileSync(STAMP, "");
}
