// Bundles the program into dist/. One file starts faster than the few hundred modules that it is made of.
import { build } from "esbuild";

await build({
  entryPoints: { lookaside: "src/cli/main.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
});
