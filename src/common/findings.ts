// What a run found. Addresses are bigints here: findings are rare, and a report shows them whole.

export const FINDING_KINDS = [
  "tlb-stale",
  "tlb-barrier",
  "tlb-spurious-fault",
  "tlb-attributes",
  "tlb-conflict",
  "tlb-unflushed",
  "cache-stale",
  "memory-type",
  "start-state",
  "portability",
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
  /** Its call stack, innermost first, once a replay has found it. */
  readonly stack?: readonly CallFrame[];
}

/** A function of a call stack. One that is `inlined` has the `pc` of the next, which it was inlined into. */
export interface CallFrame {
  /** In a caller, the address of the call. */
  readonly pc: bigint;
  readonly function?: string;
  readonly symbol?: string;
  readonly source?: string;
  readonly inlined: boolean;
  /** An exception was taken at an `interrupted` one. A `guess` may be left on the stack from an earlier call. */
  readonly kind: "current" | "caller" | "interrupted" | "guess";
  readonly exception?: string;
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
  /** Names a mistake that findings of other origins share: an invalidation that lacks a barrier, or the MMU's start. */
  readonly sharedBlame?: string;
  /** It is a wrong guess if the guest went back to the code that faulted, which only a replay can tell. */
  readonly unlessResumed?: boolean;
  /** The origin is only the first store to the frame of this physical address. A replay finds the one that changed it. */
  readonly changedByte?: number;
  /** Further fields of the JSON finding, such as an alarm's `trap`. */
  readonly fields?: Readonly<Record<string, unknown>>;
}

/** A finding's first occurrence after one run of its origin. Both are instruction counts. */
export interface Occasion {
  readonly origin: number;
  readonly access: number;
  /** How many occurrences came before it. */
  readonly after: number;
  readonly previous: Occasion | undefined;
}

export interface LoggedFinding extends Finding {
  readonly count: number;
  /** It is counted, but does not fail the run. */
  readonly suppressed: boolean;
  /** It would not be suppressed if another instruction had made the access. */
  readonly suppressedByAccess?: boolean;
  /** It was reported so often that some occurrences went uncounted. */
  readonly uncounted?: boolean;
  /** The latest, if its origin can run more than once. They let a replay tell the origin's callers apart. */
  readonly occasions?: Occasion;
  /** There were more of those than are kept. */
  readonly lostOccasions?: boolean;
}

/** A guest cannot make the log grow without bound: further distinct findings are only counted. */
export const MAX_FINDINGS = 1000;
/** Those that fail the run have more room, so that no others can crowd them out. */
const MAX_WITH_ERRORS = 10_000;
const MAX_OCCASIONS = 200_000;

/** Tells whether a finding is a known one. */
export interface Suppressor {
  (finding: Finding): boolean;
  /** The user's lines that cover none of these. Absent if the user gave none. */
  readonly unused?: (findings: readonly Finding[]) => string[];
}

type Timed = Pick<Place, "instructions">;

interface SavedFindings {
  readonly entries: ReadonlyMap<string, LoggedFinding>;
  readonly counts: readonly number[];
}

export class FindingLog {
  /** Turns warnings into errors. */
  strict = false;
  suppresses: Suppressor = () => false;
  /** Called at every occurrence, with its count so far. */
  readonly listeners = new Set<(finding: LoggedFinding) => void>();
  /** During a replay, it hears of every occurrence, and may ask for its description. */
  witness: ((key: string, describe: () => LoggedFinding) => void) | undefined;
  /** Occurrences that did not fit, and those of them that fail the run. */
  omitted = 0;
  omittedErrors = 0;
  private occasions = 0;
  private entries = new Map<string, LoggedFinding>();

  /** In the order of their first occurrence. */
  get all(): LoggedFinding[] {
    return [...this.entries.values()];
  }

  /** The same, by key. */
  get keyed(): ReadonlyMap<string, LoggedFinding> {
    return this.entries;
  }

  get failed(): boolean {
    return this.omittedErrors > 0 || this.all.some(fails);
  }

  /** Occurrences with one key are one finding with a count. `describe` runs only for the first. */
  report(key: string, describe: () => Finding, origin?: Timed, access?: Timed): LoggedFinding {
    this.witness?.(key, () => this.first(describe()));
    const known = this.entries.get(key);
    let finding = known === undefined ? this.first(describe()) : { ...known, count: known.count + 1 };
    if (origin && access && finding.occasions?.origin !== origin.instructions)
      finding = this.withOccasion(finding, origin, access);
    if (known !== undefined || this.entries.size < (fails(finding) ? MAX_WITH_ERRORS : MAX_FINDINGS))
      this.entries.set(key, finding);
    else {
      this.omitted++;
      if (fails(finding)) this.omittedErrors++;
    }
    for (const listener of this.listeners) listener(finding);
    return finding;
  }

  /** Notes that some further occurrences of a finding will not be reported. */
  stopCounting(key: string): void {
    const known = this.entries.get(key);
    if (known !== undefined && !known.uncounted) this.entries.set(key, { ...known, uncounted: true });
  }

  save(): SavedFindings {
    return { entries: new Map(this.entries), counts: [this.omitted, this.omittedErrors, this.occasions] };
  }

  restore(saved: SavedFindings): void {
    this.entries = new Map(saved.entries);
    [this.omitted, this.omittedErrors, this.occasions] = saved.counts;
  }

  private first(finding: Finding): LoggedFinding {
    const severity = this.strict ? "error" : finding.severity;
    const suppressed = this.suppresses(finding);
    const suppressedByAccess = suppressed && !this.suppresses({ ...finding, access: undefined });
    return { ...finding, severity, count: 1, suppressed, suppressedByAccess };
  }

  private withOccasion(finding: LoggedFinding, origin: Timed, access: Timed): LoggedFinding {
    if (this.occasions === MAX_OCCASIONS) return { ...finding, lostOccasions: true };
    this.occasions++;
    const occasions = {
      origin: origin.instructions,
      access: access.instructions,
      after: finding.count - 1,
      previous: finding.occasions,
    };
    return { ...finding, occasions };
  }
}

/** Whether a finding is a warning about other hardware, which a test that expects to be clean puts up with. */
export function isAdvisory({ kind, severity }: Pick<Finding, "kind" | "severity">): boolean {
  return severity === "warning" && ["memory-type", "start-state", "portability"].includes(kind);
}

export function fails(finding: LoggedFinding): boolean {
  return finding.severity === "error" && !finding.suppressed;
}
