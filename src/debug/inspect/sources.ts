import { statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { decodeText } from "../../common/text.js";
import type { Emulator } from "../../library/emulator.js";
import { readInput } from "../../system/files.js";

export interface SourcePosition {
  readonly file: string;
  readonly lines: readonly string[];
  /** From 1. */
  readonly line: number;
}

const LARGEST_FILE = 16 << 20;
const TAB = 8;

/** The source files that line numbers point at, each read once. */
export class Sources {
  private readonly files = new Map<string, readonly string[] | undefined>();

  constructor(private readonly emulator: Emulator) {}

  /** Undefined if the address has no line, or its file is not here. */
  at(address: bigint): SourcePosition | undefined {
    const row = this.emulator.names.lineAt(address);
    if (!row) return undefined;
    const { file, directory = ".", line } = row;
    const path = resolve(directory, file);
    if (!this.files.has(path)) {
      const beside = resolve(dirname(this.emulator.image?.name ?? "."), basename(file));
      this.files.set(path, readLines(path) ?? readLines(file) ?? readLines(beside));
    }
    const lines = this.files.get(path);
    return lines && line >= 1 && line <= lines.length ? { file, lines, line } : undefined;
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
