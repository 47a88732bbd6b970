// Builds `lookaside run` or `debug` as small scripts, which src/cli/launcher.cts loads with V8's cached code.
import { build, transform } from "esbuild";
import { writeFileSync } from "node:fs";

/** Keeps the commands in `kept`, and leaves out the others and the help. The debugger's view stays a module, as ink is. */
function keeping(kept) {
  return {
    name: "keeping",
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, ({ path, importer, kind }) => {
        if (kind !== "dynamic-import") return undefined;
        if (/debug.screen.terminal\.ts$/.test(importer)) return { path: "module:debug-view.js", external: true };
        const isOptional = /cli.(commands|main)\.ts$/.test(importer) || path === "./gdb.js";
        return isOptional && !kept.includes(path) ? { external: true } : undefined;
      });
    },
  };
}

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
    .replace(/^var (?=[A-Z_0-9]+ = |\w+ = class)/gm, "const ")
    .replace(/\bimport\(("[^"]+")\)/g, "Promise.resolve($load($1))")
    .replaceAll("import.meta.url", "$path")
    .replace(/^export (\{[^}]*\});$/m, (_, names) => `return ${names.replace(/([\w$]+) as ([\w$]+)/g, "$2: $1")};`);
  return `(function ($load, $path) {"use strict";\n${body}\n})`;
}

export async function buildScripts(settings, outdir, name, kept) {
  const { outputFiles } = await build({
    ...settings,
    entryPoints: { [name]: "src/cli/main.ts" },
    outdir,
    format: "esm",
    splitting: true,
    write: false,
    plugins: [keeping(kept)],
  });
  for (const { path, text } of outputFiles) {
    const { code } = await transform(toFunction(text), {
      minifyWhitespace: true,
      minifyIdentifiers: true,
    });
    writeFileSync(path, code);
  }
}
