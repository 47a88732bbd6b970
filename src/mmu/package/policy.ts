/** The premises of the paper's theorems, which software can break without any trap. */
import { hex } from "../../common/format.js";
import {
  alignDown,
  BLOCK_SIZE,
  PACKAGE_SIZE,
  PAGE_SIZE,
  packageName,
  packageOf,
  PORT_SIZE,
  PORT_WORD,
  PSL,
  SECTION_SIZE,
  SL,
} from "./layout.js";
import { admitted, type PackageTables, pagesOfSection, type Sharer } from "./tables.js";

export type PolicyRule = "ear-consistency" | "sl-ear" | "sl-pasl" | "sl-port";

export interface Breach {
  rule: PolicyRule;
  /** The offending virtual address. */
  address: number;
  message: string;
  fix: string;
}

type Verdict = Omit<Breach, "rule"> | undefined;

const firstPage = ({ pages }: Sharer): number => pages.values().next().value ?? 0;

function judgeSharing(tables: PackageTables, frame: number): Verdict {
  const sharers = tables.sharersOf(frame);
  // If any pair disagrees, then so does one that has the first sharer in it, or the first of another package.
  const rival = sharers.find(({ owner }) => owner !== sharers[0].owner);
  for (const one of rival ? [sharers[0], rival] : []) {
    const shareable = one.ear === "WW" || one.ear === "RR";
    const other = sharers.find(({ owner, ear }) => owner !== one.owner && !(shareable && ear === one.ear));
    if (!other) continue;
    const [first, second] = [one, other].map(
      (sharer) => `${packageName(sharer.owner)} (VA ${hex(firstPage(sharer), 8)}, EAR ${sharer.ear})`,
    );
    return {
      address: firstPage(other),
      message: `${first} and ${second} both map PA ${hex(frame, 6)}, so an EAR protects an address but not the page behind it`,
      fix: "give both sections WW, or both RR, before the second mapping; or unmap the page from one package first",
    };
  }
  return undefined;
}

function judgeEar(tables: PackageTables, section: number): Verdict {
  const ear = tables.ear(section);
  if (packageOf(section) !== SL || ear[1] === "-") return undefined;
  return {
    address: section,
    message: `SL's section at VA ${hex(section, 8)} has EAR ${ear}, which opens it to every package`,
    fix: `use ${ear[0]}-, and hand data out through a PORT`,
  };
}

function judgePasl(tables: PackageTables, frame: number): Verdict {
  const secure = tables.sharersOf(frame).find(({ owner }) => owner === SL);
  const open = [0, 1, 2, 3].map((index) => frame + index * BLOCK_SIZE).find((block) => !tables.pasl(block));
  if (!secure || open === undefined) return undefined;
  const address = firstPage(secure) + open - frame;
  return {
    address,
    message: `SL maps VA ${hex(address, 8)} to PA ${hex(open, 6)}, whose block lacks PASL, so another package's mapping could reach it`,
    fix: "set PASL on all four blocks before SL maps the page, and clear it only after SL unmaps it",
  };
}

function judgePort(tables: PackageTables, address: number): Verdict {
  const port = tables.port(address);
  const strangers = port.kind === "port" ? admitted(port.words).filter((caller) => caller > PSL) : [];
  if (strangers.length === 0) return undefined;
  const others = strangers.length > 1 ? ` and ${strangers.length - 1} more` : "";
  return {
    address,
    message: `the PORT at VA ${hex(address, 8)} admits ${packageName(strangers[0])}${others} into SL`,
    fix: "admit only SL and PSL, and let other packages call through PSL",
  };
}

const JUDGES = { "ear-consistency": judgeSharing, "sl-ear": judgeEar, "sl-pasl": judgePasl, "sl-port": judgePort };

/** Knows which premises are broken and where, so that each breach is reported once, when it appears. */
export class Policy {
  private broken = new Set<string>();

  constructor(private readonly tables: PackageTables) {}

  /** Everything that is broken in a freshly loaded card. */
  afterLoad(): Breach[] {
    return this.tables.mappedPages().flatMap((page) => [...this.afterMap(page, undefined), ...this.afterEar(page)]);
  }

  afterMap(virtual: number, previous: number | undefined): Breach[] {
    const page = alignDown(virtual, PAGE_SIZE);
    const frames = [previous, this.tables.physical(page)];
    return [
      ...this.reviewFrames("ear-consistency", frames),
      ...this.reviewFrames("sl-pasl", frames),
      ...(this.mayHoldPort(page) ? this.reviewPorts(page, PAGE_SIZE) : []),
    ];
  }

  afterEar(virtual: number): Breach[] {
    const frames = pagesOfSection(virtual).map((page) => this.tables.physical(page));
    // One write can spoil all four pages of its section, which is one mistake.
    const sharing = this.reviewFrames("ear-consistency", frames).slice(0, 1);
    return [...sharing, ...this.review("sl-ear", alignDown(virtual, SECTION_SIZE))];
  }

  afterPasl(physical: number): Breach[] {
    return this.reviewFrames("sl-pasl", [physical]);
  }

  /** After a store of `size` bytes within one physical page. */
  afterStore(physical: number, size: number): Breach[] {
    return this.portPages(physical).flatMap((page) => this.reviewPorts(page + (physical % PAGE_SIZE), size));
  }

  /** Whether a virtual address can be part of a PORT of SL. The last such PORT reaches into PSL's first page. */
  mayHoldPort(virtual: number): boolean {
    return virtual < PACKAGE_SIZE + PAGE_SIZE;
  }

  /** The virtual pages through which a physical page can hold part of a PORT of SL. */
  portPages(physical: number): number[] {
    const beyond = this.tables.physical(PACKAGE_SIZE) === alignDown(physical, PAGE_SIZE);
    return [...this.tables.securePages(physical), ...(beyond ? [PACKAGE_SIZE] : [])];
  }

  /** Whether a PORT word of SL lies in a physical page, or so shortly before it that its set reaches in. */
  touchesPort(physical: number): boolean {
    return this.portPages(physical).some((page) =>
      portStarts(page, PAGE_SIZE).some((start) => this.tables.word(start) === PORT_WORD),
    );
  }

  save(): Set<string> {
    return new Set(this.broken);
  }

  restore(state: Set<string>): void {
    this.broken = new Set(state);
  }

  private reviewFrames(rule: PolicyRule, addresses: (number | undefined)[]): Breach[] {
    return addresses.flatMap((physical) =>
      physical === undefined ? [] : this.review(rule, alignDown(physical, PAGE_SIZE)),
    );
  }

  private reviewPorts(virtual: number, size: number): Breach[] {
    // With nothing broken there is nothing to mend, and only a PORT word can break anything.
    const matters = (start: number): boolean => this.broken.size > 0 || this.tables.word(start) === PORT_WORD;
    return portStarts(virtual, size).flatMap((start) => (matters(start) ? this.review("sl-port", start) : []));
  }

  private review(rule: PolicyRule, subject: number): Breach[] {
    const key = `${rule} ${subject}`;
    const verdict = JUDGES[rule](this.tables, subject);
    if (!verdict) this.broken.delete(key);
    if (!verdict || this.broken.has(key)) return [];
    this.broken.add(key);
    return [{ rule, ...verdict }];
  }
}

/** The addresses in SL at which a PORT would overlap a virtual range. */
function portStarts(virtual: number, size: number): number[] {
  const starts: number[] = [];
  const end = Math.min(virtual + size, PACKAGE_SIZE);
  for (let start = Math.max(0, alignDown(virtual, 4) + 4 - PORT_SIZE); start < end; start += 4) starts.push(start);
  return starts;
}
