import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const INTERVAL = 150;

function stamp(path: string): string {
  try {
    const { mtimeMs, size, ino } = statSync(path);
    return `${mtimeMs} ${size} ${ino}`;
  } catch {
    return "absent";
  }
}

/** Polls, since that also sees a file that an editor or a linker replaces, and works on every file system. */
export class Watcher {
  private readonly stamps = new Map<string, string>();

  /** `since` is when the paths were read, by `Date.now`: a change after that counts. */
  add(paths: Iterable<string>, since: number): void {
    for (const path of paths) {
      const now = stamp(path);
      const changed = parseFloat(now) > since && parseFloat(now) <= Date.now();
      if (!this.stamps.has(path)) this.stamps.set(path, changed ? "" : now);
    }
  }

  /** Waits until some paths have changed and then stayed as they are for a moment. */
  async changes(): Promise<Set<string>> {
    const changed = new Set<string>();
    for (let isQuiet = false; !isQuiet || changed.size === 0;) {
      await sleep(INTERVAL);
      isQuiet = true;
      for (const [path, before] of this.stamps) {
        const now = stamp(path);
        if (now === before) continue;
        this.stamps.set(path, now);
        changed.add(path);
        isQuiet = false;
      }
    }
    return changed;
  }
}
