import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { onFile } from "./files.js";
import { postponeSignals } from "./signals.js";
import { standardOutput } from "./streams.js";

/** Fails before a long run if `writeOutput` would fail after it, or would destroy one of the inputs. */
export function checkOutput(path: string, inputs: readonly string[] = []): void {
  onFile("write", path, () => {
    const status = fs.statSync(path, { throwIfNoEntry: false });
    if (path === "") throw new Error("the name is empty");
    if (status?.isDirectory() || path.endsWith("/")) throw new Error("it is a folder");
    fs.accessSync(status ? path : dirname(path), fs.constants.W_OK);
    for (const input of status?.isFile() ? inputs : []) {
      const other = fs.statSync(input, { throwIfNoEntry: false });
      if (other?.ino === status?.ino && other?.dev === status?.dev) throw new Error("it is also an input");
    }
  });
}

/** Writes the whole file or leaves it as it was. */
export function writeOutput(path: string, data: string | Uint8Array): void {
  if (path === "/dev/stdout") return standardOutput.write(data);
  onFile("write", path, () => {
    const status = fs.statSync(path, { throwIfNoEntry: false });
    if (status && (!status.isFile() || /^\/(dev\/(std|fd\/)|proc\/)/.test(path))) {
      fs.appendFileSync(path, data);
      return;
    }
    const target = status ? fs.realpathSync(path) : path;
    const draft = join(dirname(target), `.${basename(target).slice(0, 100)}.${process.pid}.tmp`);
    postponeSignals();
    try {
      fs.writeFileSync(draft, data, { mode: status?.mode ?? 0o666 });
      fs.renameSync(draft, target);
    } catch (error) {
      fs.rmSync(draft, { force: true });
      throw error;
    }
  });
}
