// Bundles the program and the library into dist/. src/cli/launcher.cts says why the program is built both as a script
// and as modules. The type declarations take longer, and are left to `npm run prepare`.
import { build } from "esbuild";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";

const shared = { bundle: true, platform: "node", target: "node20", packages: "external", logLevel: "warning" };

/** Leaves the parts that need yargs or ink out of the script. */
const withoutTerminalLibraries = {
  name: "without-terminal-libraries",
  setup: (bundler) => bundler.onResolve({ filter: /\/(help|screen\/start)\.js$/ }, () => ({ external: true })),
};

for (const old of ["dist/modules", "dist/run.cache"]) rmSync(old, { recursive: true, force: true });
for (const [folder, type] of Object.entries({ dist: "commonjs", "dist/modules": "module", "dist/types": "module" })) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/package.json`, `{ "type": "${type}" }\n`);
}

await Promise.all([
  build({ ...shared, entryPoints: ["src/cli/launcher.cts"], outfile: "dist/lookaside.js", format: "cjs" }),
  build({
    ...shared,
    entryPoints: { main: "src/cli/main.ts", index: "src/index.ts" },
    outdir: "dist/modules",
    format: "esm",
    splitting: true,
  }),
  build({
    ...shared,
    entryPoints: ["src/cli/main.ts"],
    outfile: "dist/run.js",
    format: "cjs",
    banner: { js: '(function (module, require) {"use strict";' },
    footer: { js: "})" },
    logOverride: { "empty-import-meta": "silent" },
    plugins: [withoutTerminalLibraries],
  }),
]);
