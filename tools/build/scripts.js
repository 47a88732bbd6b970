// Builds `lookaside run` as small scripts, which src/cli/launcher.cts loads with V8's cached code.
import { build, transform } from "esbuild";
import { writeFileSync } from "node:fs";

/** Leaves out the other commands, the help and the GDB server. */
const runAlone = {
  name: "run-alone",
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, importer, kind }) => {
      const isCommand = /cli.(commands|main)\.ts$/.test(importer) && kind === "dynamic-import";
      return (isCommand && path !== "./run.js") || path === "./gdb.js" ? { external: true } : undefined;
    });
  },
};

/**
 * One of esbuild's chunks as a function from a loader to its exports. Its own CommonJS would reach every import through
 * a getter. These imports are constants instead, so no module may reassign what it exports.
 */
function toFunction(chunk) {
  const bind = (names) => names.replace(/^\* as /, "").replace(/(\S+) as (\S+)/g, "$1: $2");
  const body = chunk
    .replace(
      /^import (\{[^}]*\}|\* as \w+) from (".+");$/gm,
      (_, names, from) => `const ${bind(names)} = $load(${from});`,
    )
    .replace(/^import (".+");$/gm, "$load($1);")
    .replace(/\bimport\(("[^"]+")\)/g, "Promise.resolve($load($1))")
    .replace(/^export (\{[^}]*\});$/m, (_, names) => `return ${names.replace(/([\w$]+) as ([\w$]+)/g, "$2: $1")};`);
  return `(function ($load) {"use strict";\n${body}\n})`;
}

export async function buildScripts(settings, outdir) {
  const { outputFiles } = await build({
    ...settings,
    entryPoints: ["src/cli/main.ts"],
    outdir,
    format: "esm",
    splitting: true,
    write: false,
    plugins: [runAlone],
  });
  for (const { path, text } of outputFiles) {
    const { code } = await transform(toFunction(text), { minifyWhitespace: true, minifyIdentifiers: true });
    writeFileSync(path, code);
  }
}
