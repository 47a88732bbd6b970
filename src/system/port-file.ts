import * as fs from "node:fs";
import { onFile } from "./files.js";
import { checkOutput } from "./output-file.js";
import { OutputStream } from "./streams.js";

/** A file that gets a port's output as the guest writes it, so that it can be followed. It must be none of `inputs`. */
export function openPortFile(path: string, append: boolean, inputs: readonly string[]): OutputStream {
  checkOutput(path, inputs);
  return new OutputStream(
    onFile("write", path, () => fs.openSync(path, append ? "a" : "w")),
    path,
  );
}
