import * as fs from "node:fs";
import { InputError } from "../common/errors.js";
import { formatSize } from "../common/format.js";

const LARGEST_FILE = 2 ** 30;
/** The limit for a pipe or a device, which may be endless. */
const LARGEST_STREAM = 2 ** 28;

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Such as `no such file or directory`. */
export function describeSystemError(error: unknown): string {
  if (errorCode(error) === "EISDIR") return "it is a folder";
  const message = error instanceof Error ? error.message : String(error);
  return /\bE[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** Does something to a file, and turns a failure into one message. */
export function onFile<Result>(verb: string, path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw new InputError(`cannot ${verb} ${path || '""'}: ${describeSystemError(error)}`);
  }
}

export function readInput(path: string): Uint8Array {
  return onFile("read", path, () => {
    const descriptor = fs.openSync(path, "r");
    try {
      const status = fs.fstatSync(descriptor);
      if (status.size > LARGEST_FILE) throw new Error(`it is larger than the limit of ${formatSize(LARGEST_FILE)}`);
      const { buffer, byteOffset, length } = status.isFile() ? fs.readFileSync(descriptor) : readStream(descriptor);
      // A Buffer's `slice` shares its bytes where a Uint8Array's copies them.
      return new Uint8Array(buffer, byteOffset, length);
    } finally {
      fs.closeSync(descriptor);
    }
  });
}

function readStream(descriptor: number): Buffer {
  const chunks = [];
  const chunk = Buffer.alloc(1 << 16);
  for (let total = 0, count; (count = fs.readSync(descriptor, chunk)) > 0;) {
    if ((total += count) > LARGEST_STREAM) throw new Error(`it gave more than ${formatSize(LARGEST_STREAM)}`);
    chunks.push(Buffer.from(chunk.subarray(0, count)));
  }
  return Buffer.concat(chunks);
}

/** Nothing, unless the path names an ordinary file. For searching folders. */
export function readIfPresent(path: string): Uint8Array | undefined {
  try {
    if (!fs.statSync(path).isFile()) return undefined;
  } catch {
    return undefined;
  }
  return readInput(path);
}
