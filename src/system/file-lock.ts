import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../common/errors.js";

/** What tells a process from a later one with the same id: its start time, where /proc gives it. A zombie has none. */
function startTime(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPERM") return undefined;
  }
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? undefined : fields[19];
  } catch {
    return "0";
  }
}

/**
 * Claims a file for this process, and returns the function that gives it up.
 *
 * Node has no `flock`. So each process leaves its own claim beside the file and only then looks for the claims of
 * others: of two that race, at least one sees the other. A dead process's claim is void and can be swept safely.
 */
export function lockFile(path: string): () => void {
  const prefix = `.${basename(path)}.lock-`;
  const claim = `${prefix}${process.pid}-${startTime(process.pid)}`;
  const claims = (): string[] => readdirSync(dirname(path)).filter((name) => name.startsWith(prefix));
  const remove = (name: string): void => rmSync(join(dirname(path), name), { force: true });

  if (claims().includes(claim)) throw new InputError("this process is already using it");
  writeFileSync(join(dirname(path), claim), "", { flag: "wx" });
  for (const other of claims()) {
    const [, pid, started] = /^([1-9]\d*)-(\d+)$/.exec(other.slice(prefix.length)) ?? [];
    if (other === claim || !pid) continue;
    const running = startTime(Number(pid));
    if (running === started || running === "0") {
      remove(claim);
      throw new InputError(`another run is using it (process ${pid})`);
    }
    remove(other);
  }
  return () => remove(claim);
}
