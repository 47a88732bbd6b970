// The DACR (ARMv7-A manual, B3.7.3). Linux writes it around every access to user memory, so a write must be cheap.
import { momentOf } from "../../check/tlb/history.js";
import type { Moment } from "../../check/tlb/rules.js";
import type { Access, Stateful } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import { domainOf } from "../../mmu/entry.js";
import { MODE_USER, USER_VIEW_STALE, View } from "./state.js";

const [CLIENT, MANAGER] = [1, 3];
const DOMAINS = 16;
/** Once a domain has put more pages in the fast TLB, a change of its rights drops everything. */
const MAX_PAGES = 32;
const MAX_FORMER_VALUES = 8;

/** A value that may still be in effect, and the write that replaced it. */
interface Former extends Moment {
  readonly value: number;
  readonly earlier: Former | undefined;
  readonly depth: number;
}

interface SavedDomains {
  readonly value: number;
  readonly former: Former | undefined;
}

export function hasRight(attributes: number, access: Access, view: number): boolean {
  return (attributes & (1 << (access + 3 * (view & View.User)))) !== 0;
}

function permits(dacr: number, attributes: number, access: Access, view: number): boolean {
  const field = (dacr >>> (2 * domainOf(attributes))) & 3;
  return field === CLIENT ? hasRight(attributes, access, view) : field === MANAGER;
}

export class Domains implements Stateful<SavedDomains> {
  value = 0;
  private former: Former | undefined = undefined;
  /** For each domain, the pages that privileged code may have in the fast TLB. */
  private readonly pages = new Uint32Array(DOMAINS * MAX_PAGES);
  private readonly counts = new Int32Array(DOMAINS);
  /** User mode's entries were made under this value. They stay while the kernel runs under another. */
  private userValue = 0;

  constructor(private readonly engine: Core) {}

  permits(attributes: number, access: Access, view: number): boolean {
    return permits(this.value, attributes, access, view);
  }

  /** Whether the domain allows nothing at all. The reserved value is taken to mean that too. */
  isClosed(attributes: number): boolean {
    return ((this.value >>> (2 * domainOf(attributes))) & 1) === 0;
  }

  /** The write, if any, that has not taken effect and without which `permits` would say the opposite. */
  unsettled(attributes: number, access: Access, view: number): Moment | undefined {
    let { former } = this;
    if (former === undefined) return undefined;
    const allowed = this.permits(attributes, access, view);
    while (former !== undefined && permits(former.value, attributes, access, view) === allowed) former = former.earlier;
    return former && momentOf(former);
  }

  /** The page may now enter the fast TLB. */
  noteUse(address: number, attributes: number, view: number): void {
    if (view === View.User) return void (this.userValue = this.value);
    const domain = domainOf(attributes);
    if (this.counts[domain] < MAX_PAGES) this.pages[domain * MAX_PAGES + this.counts[domain]++] = address;
  }

  write(value: number): void {
    const { engine, former, counts } = this;
    const { pc, instructions, mode, tlb } = engine;
    const earlier = former !== undefined && former.depth < MAX_FORMER_VALUES ? former : undefined;
    this.former = { pc, instructions, mode, value: this.value, earlier, depth: (earlier?.depth ?? 0) + 1 };
    for (let changed = value ^ this.value, domain = 0; changed !== 0; changed >>>= 2, domain++) {
      if ((changed & 3) === 0) continue;
      if (counts[domain] === MAX_PAGES) tlb.flush();
      else for (let page = 0; page < counts[domain]; page++) tlb.flushPage(this.pages[domain * MAX_PAGES + page]);
      counts[domain] = 0;
    }
    this.value = value;
    engine.state.words[USER_VIEW_STALE] = Number(value !== this.userValue);
    // Only a debugger can write it in User mode.
    if (mode & MODE_USER) tlb.flush();
  }

  synchronise(): void {
    this.former = undefined;
  }

  save(): SavedDomains {
    return { value: this.value, former: this.former };
  }

  restore({ value, former }: SavedDomains): void {
    this.value = value;
    this.former = former;
  }
}
