import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

/** A deliberate fault: in the file of that name, this text becomes that. */
export type Edit = [file: string, from: string, to: string];

/** Loads a module with faults put into its source, to show that a test would catch them. */
export async function importMutant<Module>(entry: string, edits: Edit[]): Promise<Module> {
  const pending = new Set(edits);
  function mutate(path: string) {
    let contents = readFileSync(path, "utf8");
    for (const edit of edits.filter(([file, from]) => file === basename(path) && contents.includes(from))) {
      contents = contents.replace(edit[1], edit[2]);
      pending.delete(edit);
    }
    return { contents, loader: "ts" as const };
  }
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    globalName: "mutant",
    plugins: [{ name: "mutate", setup: (hooks) => hooks.onLoad({ filter: /\.ts$/ }, ({ path }) => mutate(path)) }],
  });
  if (pending.size > 0) throw new Error(`the source no longer holds: ${[...pending].join("; ")}`);
  return new Function(`${outputFiles[0].text}; return mutant;`)();
}
