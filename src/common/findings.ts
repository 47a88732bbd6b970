// What a run found. Addresses are bigints here: findings are rare, and a report shows them whole.

export const FINDING_KINDS = [
  "tlb-stale",
  "tlb-barrier",
  "tlb-spurious-fault",
  "tlb-attributes",
  "tlb-conflict",
  "tlb-unflushed",
  "fault",
  "device",
  "mem",
  "reg",
  "alarm",
  "card-policy",
  "tear",
  "plain",
  "assertion",
] as const;

export type Severity = "error" | "warning";

/** An instruction at one moment of a run. */
export interface Place {
  readonly pc: bigint;
  /** How many instructions ran before it, so that a debugger can go back there. */
  readonly instructions: number;
  /** The CPU's mode word, which says how to disassemble it. */
  readonly mode: number;
}

export interface FindingAccess extends Place {
  /** `read`, `write` or `fetch`; absent when the instruction itself is at fault. */
  readonly type?: string;
  readonly va?: bigint;
}

/**
 * One labelled row of a finding's text: `used`, `changed`, `cached`, `missed`, `walk`... A row with a place and no text
 * shows that instruction, disassembled.
 */
export interface Note {
  readonly label: string;
  readonly place?: Place;
  readonly text?: string;
  /** Further lines, indented below. */
  readonly details?: readonly string[];
}

export interface Finding {
  readonly kind: string;
  /** For a kind with several rules. */
  readonly rule?: string;
  readonly severity: Severity;
  readonly evidence?: "loaded" | "possible";
  /** One line. Every address in it is labelled VA or PA. */
  readonly message: string;
  readonly fix?: string;
  readonly access?: FindingAccess;
  /** The earlier instruction to blame. */
  readonly origin?: Place;
  /** The story in the order to print it. If there are none, the report shows the access and the origin. */
  readonly notes?: readonly Note[];
  /** Further fields of the JSON finding, such as an alarm's `trap`. */
  readonly fields?: Readonly<Record<string, unknown>>;
}

export interface LoggedFinding extends Finding {
  readonly count: number;
  /** It is counted, but does not fail the run. */
  readonly suppressed: boolean;
}

/** A guest cannot make the log grow without bound: further distinct findings are only counted. */
export const MAX_FINDINGS = 1000;

interface SavedFindings {
  readonly entries: ReadonlyMap<string, LoggedFinding>;
  readonly omitted: number;
  readonly omittedErrors: number;
}

export class FindingLog {
  /** Turns warnings into errors. */
  strict = false;
  suppresses: (finding: Finding) => boolean = () => false;
  /** Called at every occurrence, with its count so far. */
  readonly listeners = new Set<(finding: LoggedFinding) => void>();
  /** Occurrences that did not fit, and those of them that fail the run. */
  omitted = 0;
  omittedErrors = 0;
  private entries = new Map<string, LoggedFinding>();

  /** In the order of their first occurrence. */
  get all(): LoggedFinding[] {
    return [...this.entries.values()];
  }

  get failed(): boolean {
    return this.omittedErrors > 0 || this.all.some(fails);
  }

  /** Occurrences with one key are one finding with a count. `describe` runs only for the first. */
  report(key: string, describe: () => Finding): void {
    const known = this.entries.get(key);
    const finding = known === undefined ? this.first(describe()) : { ...known, count: known.count + 1 };
    if (known !== undefined || this.entries.size < MAX_FINDINGS) this.entries.set(key, finding);
    else {
      this.omitted++;
      if (fails(finding)) this.omittedErrors++;
    }
    for (const listener of this.listeners) listener(finding);
  }

  save(): SavedFindings {
    return { entries: new Map(this.entries), omitted: this.omitted, omittedErrors: this.omittedErrors };
  }

  restore(saved: SavedFindings): void {
    this.entries = new Map(saved.entries);
    this.omitted = saved.omitted;
    this.omittedErrors = saved.omittedErrors;
  }

  private first(finding: Finding): LoggedFinding {
    const severity = this.strict ? "error" : finding.severity;
    return { ...finding, severity, count: 1, suppressed: this.suppresses(finding) };
  }
}

function fails(finding: LoggedFinding): boolean {
  return finding.severity === "error" && !finding.suppressed;
}
