// Bundles the program into dist/. src/cli/launcher.cts says why it is built both as a script and as modules.
import { build } from "esbuild";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";

const shared = { bundle: true, platform: "node", target: "node20", packages: "external", logLevel: "warning" };

/** Leaves the parts that need yargs or ink out of the script. */
const withoutTerminalLibraries = {
  name: "without-terminal-libraries",
  setup: (bundler) => bundler.onResolve({ filter: /\/(help|screen\/start)\.js$/ }, () => ({ external: true })),
};

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist/modules", { recursive: true });
writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
writeFileSync("dist/modules/package.json", '{ "type": "module" }\n');

await Promise.all([
  build({ ...shared, entryPoints: ["src/cli/launcher.cts"], outfile: "dist/lookaside.js", format: "cjs" }),
  build({
    ...shared,
    entryPoints: { main: "src/cli/main.ts" },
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
