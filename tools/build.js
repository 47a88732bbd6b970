// Bundles the program and the library into dist/. The type declarations take longer, and `npm run prepare` adds them.
import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import process from "node:process";
import { buildScripts } from "./build/scripts.js";

const shared = { bundle: true, platform: "node", target: "node20", packages: "external", logLevel: "warning" };
const FOLDERS = { dist: "commonjs", "dist/scripts": "commonjs", "dist/modules": "module", "dist/types": "module" };

for (const old of ["dist/modules", "dist/scripts"]) rmSync(old, { recursive: true, force: true });
for (const [folder, type] of Object.entries(FOLDERS)) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/package.json`, `{ "type": "${type}" }\n`);
}

await Promise.all([
  build({ ...shared, entryPoints: ["src/cli/launcher.cts"], outfile: "dist/lookaside.js", format: "cjs" }),
  build({
    ...shared,
    entryPoints: {
      main: "src/cli/main.ts",
      index: "src/index.ts",
      vitest: "src/vitest.ts",
      "debug-view": "src/debug/screen/view.tsx",
      "test-worker": "src/cli/testing/worker.ts",
    },
    outdir: "dist/modules",
    format: "esm",
    splitting: true,
  }),
  buildScripts(shared, "dist/scripts", "main", ["./run.js", "./qemu.js"]),
  // Built apart, so that `run` is not split into more pieces for its sake.
  buildScripts(shared, "dist/scripts", "debug-main", ["./run.js", "./qemu.js", "./debug.js", "./gdb.js"]),
]);

const QEMU_PROGRAM = `#!/usr/bin/env node\nrequire("./lookaside.js").start(["qemu", ...process.argv.slice(2)]);\n`;
writeFileSync("dist/lookaside-qemu.js", QEMU_PROGRAM, { mode: 0o755 });

const warmUp = spawnSync(process.execPath, ["tools/build/warm-up.js"], { stdio: ["ignore", "ignore", "pipe"] });
if (warmUp.status !== 0)
  process.stderr.write(`The code cache was not made, so runs will start slowly.\n${warmUp.stderr}`);
