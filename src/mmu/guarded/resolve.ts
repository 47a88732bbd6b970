/** A whole translation on the `gpt` machine: rights, aliases, calls on reference and locks. */
import { hex } from "../../common/format.js";
import { alignDown } from "../entry.js";
import type { Descent, Visit } from "./descent.js";
import { isLocked, pointerOf } from "./format.js";
import { ALL_RIGHTS, EXECUTE, USER, WRITE } from "./step.js";

export const MOST_ALIASES = 8;

/** By their code in the FAULT register, from 1. */
export const FAULTS = ["invalid", "guard", "rights", "malformed", "alias loop", "refused"] as const;
export type Fault = (typeof FAULTS)[number];

export interface Request {
  /** A sum of `USER`, `WRITE` and `EXECUTE`. */
  readonly needs: number;
  /** Whether the core is in a privileged mode, even if this access is made as a user's. */
  readonly privileged: boolean;
}

/** One descent of a translation, and how far it went before the access was decided. */
export interface Hop extends Descent {
  readonly steps: number;
}

export interface Resolution {
  readonly outcome: "page" | "call" | "locked" | Fault;
  /** Why it is no page, in words. */
  readonly detail: string;
  /** The first is for the address itself; each alias adds one. */
  readonly hops: readonly Hop[];
  readonly steps: number;
  /** For a page the physical address, and for a call the procedure. */
  readonly target: number;
  readonly rights: number;
}

const RIGHT_NAMES = [
  [USER, "user"],
  [WRITE, "write"],
  [EXECUTE, "execute"],
] as const;

export const rightNames = (rights: number): string[] =>
  RIGHT_NAMES.flatMap(([bit, name]) => (rights & bit ? [name] : []));

/** `lookUp` descends for one address, and is told the rights that this hop needs. */
export function resolve(lookUp: (va: number, needs: number) => Descent, va: number, request: Request): Resolution {
  const hops: Hop[] = [];
  let [{ needs }, rights, steps] = [request, ALL_RIGHTS, 0];
  for (;;) {
    const { path, selections, miss } = lookUp(va, needs);
    const stopped = path.findIndex((visit) => (needs & ~visit.rights) !== 0 || isLocked(visit.type));
    const hop =
      stopped < 0
        ? { va, path, selections, miss, steps: selections.length }
        : { va, path: path.slice(0, stopped + 1), selections: selections.slice(0, stopped), steps: stopped };
    hops.push(hop);
    steps += hop.steps;
    const end = (outcome: Resolution["outcome"], detail: string, target = 0): Resolution => ({
      outcome,
      detail,
      hops,
      steps,
      target,
      rights,
    });
    if (hop.miss) return end(hop.miss.cause, hop.miss.detail);

    const last = hop.path[hop.path.length - 1];
    const lacking = needs & ~last.rights;
    if (lacking & ~request.needs)
      return end("rights", "behind an alias that user mode may change, the entry must allow user access");
    if (lacking) return end("rights", `the entry lacks the ${rightNames(lacking).join(" and ")} right`);
    if (stopped >= 0) return end("locked", "the entry is locked");
    rights &= last.rights;
    const steerable = (last.rights & USER) !== 0;
    if (last.type === "call") {
      if (steerable && request.privileged)
        return end("rights", "the kernel may not use a call entry that user mode may change");
      return end("call", `the entry calls VA ${hex(pointerOf(last.p), 8)}`, pointerOf(last.p));
    }
    va = pointerOf(last.p) + (va - last.base);
    if (last.type === "page") return end("page", "", va);
    if (hops.length > MOST_ALIASES) return end("alias loop", `it is the ninth alias of one translation`);
    if (va >= 2 ** 32) return end("alias loop", "the alias leads past the end of the address space");
    if (steerable) needs |= USER;
  }
}

const leafOf = ({ path }: Hop): Visit => path[path.length - 1];

/** For a page: the size of the largest aligned block around the address that stays inside each region on its chain. */
export function blockSize({ hops }: Resolution): number {
  const { va } = hops[0];
  const fits = (size: number): boolean =>
    hops.every((hop) => {
      const start = hop.va - (va - alignDown(va, size)) - leafOf(hop).base;
      return start >= 0 && start + size <= 2 ** leafOf(hop).bitsLeft;
    });
  let size = 2 ** leafOf(hops[0]).bitsLeft;
  while (!fits(size)) size /= 2;
  return size;
}
