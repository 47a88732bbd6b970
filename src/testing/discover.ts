import { readdirSync, statSync } from "node:fs";
import { join, normalize, resolve } from "node:path";
import { InputError } from "../common/errors.js";
import { isSource } from "../library/load.js";
import { onFile } from "../system/files.js";

export interface Candidate {
  readonly path: string;
  /** Whether it must hold a test: it was named, or it is a `.test` file. */
  readonly required: boolean;
}

export const isBareTest = (path: string): boolean => /\.test$/i.test(path);

/** The files that may hold tests, each once and in a fixed order, and the folders that were searched. */
export function discover(paths: readonly string[]): { files: Candidate[]; folders: string[] } {
  const files = new Map<string, Candidate>();
  const folders: string[] = [];
  const add = (path: string, required: boolean): void => {
    if (required || !files.has(resolve(path))) files.set(resolve(path), { path, required });
  };
  const search = (folder: string): void => {
    folders.push(folder);
    const entries = onFile("read", folder, () => readdirSync(folder, { withFileTypes: true }));
    for (const entry of entries.sort((first, second) => (first.name < second.name ? -1 : 1))) {
      const path = join(folder, entry.name);
      if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
      // A link to a folder is not followed, since it may lead in a circle.
      if (entry.isDirectory()) search(path);
      else if ((isSource(path) || isBareTest(path)) && (entry.isFile() || entry.isSymbolicLink()))
        add(path, isBareTest(path));
    }
  };
  for (const path of paths.map((each) => normalize(each))) {
    if (onFile("read", path, () => statSync(path)).isDirectory()) search(path);
    else if (isSource(path) || isBareTest(path)) add(path, true);
    else
      throw new InputError(
        `${path} is no test file; to test an image, name it in a .test file with "options: --image FILE"`,
      );
  }
  return { files: [...files.values()], folders };
}

/** Reads `I/N` into a filter for a list of files. */
export function readShard(text: string): (file: unknown, index: number) => boolean {
  const [share, shares] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (share < 1 || share > shares)
    throw new InputError(`--shard takes I/N with I from 1 to N, such as 2/4, not "${text}"`);
  return (_file, index) => index % shares === share - 1;
}
