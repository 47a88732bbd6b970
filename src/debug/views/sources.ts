import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "../../common/errors.js";
import { decodeText } from "../../common/text.js";
import type { Emulator, FileLine } from "../../library/debugging.js";
import { readInput } from "../../system/files.js";

export interface SourcePosition {
  readonly file: string;
  readonly lines: readonly string[];
  /** From 1. */
  readonly line: number;
}

const LARGEST_FILE = 16 << 20;
const DEEPEST_PATH = 32;
const TAB = 8;

/** The source files that line numbers point at, each read once. */
export class Sources {
  /** Where a tree that was built elsewhere may be now. */
  folders: readonly string[];
  private readonly given: string[] = [];
  private readonly files = new Map<string, readonly string[] | undefined>();

  constructor(private readonly emulator: Emulator) {
    this.folders = [...new Set([resolve("."), resolve(dirname(emulator.image?.name ?? "."))])];
  }

  /** It is searched first, even before the place where the program was built. */
  addFolder(folder: string): void {
    if (!isFolder(folder)) throw new InputError(`${folder} is not a folder`);
    this.given.unshift(resolve(folder));
    this.folders = [...new Set([resolve(folder), ...this.folders])];
    this.files.clear();
  }

  /** Undefined if the address has no line, or its file is not here. */
  at(address: bigint): SourcePosition | undefined {
    return this.of(this.emulator.names.lineAt(address));
  }

  of(place: FileLine | undefined): SourcePosition | undefined {
    if (!place) return undefined;
    const { file, directory = ".", line } = place;
    const path = /^[a-z]:/i.test(file) ? file : resolve(directory, file);
    if (!this.files.has(path)) this.files.set(path, this.search(path));
    const lines = this.files.get(path);
    return lines && line >= 1 && line <= lines.length ? { file, lines, line } : undefined;
  }

  /** Below a folder, the longest end of the path that names a file wins. */
  private search(path: string): string[] | undefined {
    const parts = path.split("/").filter(Boolean).slice(-DEEPEST_PATH);
    const below = (folders: readonly string[]): string[] =>
      parts.flatMap((_, skipped) => folders.map((folder) => resolve(folder, ...parts.slice(skipped))));
    for (const candidate of [...below(this.given), path, ...below(this.folders)]) {
      const lines = readLines(candidate);
      if (lines) return lines;
    }
    return undefined;
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** An image may name any path, so only an ordinary file of modest size is opened. */
function readLines(path: string): string[] | undefined {
  try {
    const status = statSync(path);
    if (!status.isFile() || status.size === 0 || status.size > LARGEST_FILE) return undefined;
    return decodeText(readInput(path))
      .trimEnd()
      .split(/\r\n?|\n/)
      .map(expandTabs);
  } catch {
    return undefined;
  }
}

function expandTabs(line: string): string {
  return line.split("\t").reduce((done, part) => done + " ".repeat(TAB - (done.length % TAB)) + part);
}
