import * as fs from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { fileOf, type ReadOnlyFile } from "./disk-file.js";
import { errorCode, onFile } from "./files.js";

type Refusal = "missing" | "forbidden" | "folder";

/**
 * Gives the ordinary files below a folder, for reading. No `..`, absolute path or link leads out of it. A name counts
 * from the folder or else, as on QEMU, from the current one.
 */
export function openFolder(path: string): (name: string) => ReadOnlyFile | Refusal {
  const root = onFile("read", path, () => {
    if (!fs.statSync(path).isDirectory()) throw new Error("it is not a folder");
    return fs.realpathSync(path);
  });
  const isBelow = (target: string): boolean => {
    const route = relative(root, target);
    return route.split(sep)[0] !== ".." && !isAbsolute(route);
  };
  // Each file is opened once, so that a replay sees what the first run saw, and a guest cannot use up descriptors.
  const opened = new Map<string, ReadOnlyFile>();
  const open = (start: string, name: string): ReadOnlyFile | Refusal => {
    // This is refused before the host is asked, so that the answer does not tell what exists outside.
    if (isAbsolute(name) || name.includes("\0") || !isBelow(join(start, name))) return "forbidden";
    try {
      const target = fs.realpathSync(join(start, name));
      if (!isBelow(target)) return "forbidden";
      const known = opened.get(target);
      if (known) return known;
      const status = fs.statSync(target);
      if (!status.isFile()) return status.isDirectory() ? "folder" : "forbidden";
      const descriptor = fs.openSync(target, fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW);
      const file = fileOf(name, descriptor, status.size);
      opened.set(target, file);
      return file;
    } catch (error) {
      return errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR" ? "missing" : "forbidden";
    }
  };
  const current = process.cwd();
  return (name) => {
    const first = open(root, name);
    const second = typeof first === "string" ? open(current, name) : first;
    return second === "forbidden" ? first : second;
  };
}
