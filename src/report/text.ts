import type { Checked } from "../check/tlb/tally.js";
import type { LoggedFinding } from "../common/findings.js";
import { formatSize, hex } from "../common/format.js";
import type { Stop } from "../common/host.js";
import type { CpuView } from "../machines/cpu-view.js";
import type { Machine, ReportFields } from "../machines/machine.js";
import { briefText, findingText, noteLines, withStack } from "./finding-text.js";
import { findingReport, type NoteReport, type Outcome } from "./json.js";
import type { Locator } from "./locator.js";
import { exitStatus, stopOf } from "./status.js";
import { counted, grouped, type Painter, painter } from "./style.js";

export interface TextOptions {
  readonly colour?: boolean;
  /** Shows every finding, caller, range and fault, the invalidations, and the registers. */
  readonly verbose?: boolean;
}

/** Causes past the first few get a few lines each, so that a report fits on two screens. */
const CAUSES_IN_FULL = 4;
const SHOWN_CAUSES = 20;
const SHOWN_ROWS = 5;
const SHOWN_CALLERS = 6;

export function textReport(outcome: Outcome, options: TextOptions): string {
  return new TextReport(outcome, painter(options.colour ?? false), options.verbose ?? false).toString();
}

class TextReport {
  private readonly machine: Machine;
  private readonly locator: Locator;

  constructor(
    private readonly outcome: Outcome,
    private readonly paint: Painter,
    private readonly verbose: boolean,
  ) {
    ({ machine: this.machine, locator: this.locator } = outcome);
  }

  toString(): string {
    const { machine, paint, verbose } = this;
    const fields = machine.reportFields();
    const { reason } = stopOf(machine);
    const dropsFlush = machine.startedWith?.dropsFlush;
    const plain = (lines: readonly string[]): string[] => lines.map((line) => `  ${paint("plain", line)}`);
    const blocks = [
      ...this.findings(),
      ...machine.reportSections().map(({ title, lines }) => this.section(title, plain(lines))),
      this.faults(),
      verbose ? this.flushes(fields) : "",
      verbose || reason === "fault" ? this.section("registers", plain(registerLines(machine.cpu))) : "",
      this.inconsistent(fields),
      fields.tlbLimitReached
        ? "The TLB model reached a limit and forgot some entries, so there may be more to find."
        : "",
      this.unusedSuppressions(),
      dropsFlush && !fields.flushes?.some(({ pc }) => dropsFlush(pc))
        ? "--drop-flush matched no invalidation that ran."
        : "",
      this.summary(fields),
    ];
    return `${blocks.filter(Boolean).join("\n\n")}\n`;
  }

  /** One entry for each cause, the worst first. */
  private findings(): string[] {
    const { paint, verbose, locator } = this;
    const causes = this.outcome.verdict.causes.filter(([{ suppressed }]) => verbose || !suppressed);
    const blocks = (verbose ? causes : causes.slice(0, SHOWN_CAUSES)).flatMap((cause, index) => {
      const report = findingReport(cause[0], locator);
      if (!verbose && index >= CAUSES_IN_FULL && causes.length > CAUSES_IN_FULL + 1) return briefText(report, paint);
      const others = cause.filter(({ kind }) => kind === cause[0].kind).slice(1);
      const entry = findingText(report, paint, {
        verbose,
        uses: others.length > 0 ? usesText(cause[0], others) : undefined,
      });
      const apart = cause.filter(({ kind }) => kind !== cause[0].kind && (verbose || kind === "fault"));
      return [
        entry,
        verbose ? this.uses(others) : "",
        ...apart.map((each) => findingText(findingReport(each, locator), paint, { verbose })),
      ];
    });
    if (!verbose && causes.length > SHOWN_CAUSES) blocks.push(this.more(causes.length - SHOWN_CAUSES));
    const { omitted } = this.machine.findings;
    if (omitted > 0) blocks.push(`The list of findings is full: ${counted(omitted, "later occurrence")} did not fit.`);
    return blocks;
  }

  private uses(findings: readonly LoggedFinding[]): string {
    const notes = findings.map(({ access, origin, message, count }): NoteReport => {
      const place = access ?? origin;
      return {
        label: "also",
        ...(place && this.locator.locate(place.pc)),
        text: `${message} (${counted(count, "time")})`,
      };
    });
    return noteLines(notes, this.paint).join("\n");
  }

  private unusedSuppressions(): string {
    const lines = this.machine.findings.suppresses.unused?.(this.outcome.verdict.findings) ?? [];
    const rows = this.first(lines).map((line) => `  ${this.paint("plain", line)}`);
    return this.section("suppressions that matched nothing", rows, lines.length);
  }

  private faults(): string {
    const { all } = this.machine.faults;
    const notes = this.first(all).map(({ name, pc, va, count }): NoteReport => {
      const words = [va !== undefined && `VA ${hex(va, 8)}`, count > 1 && `${grouped(count)} times`];
      return { label: name, ...this.locator.locate(pc), text: words.filter(Boolean).join(", ") };
    });
    return this.section("faults that the guest took", noteLines(notes, this.paint), all.length);
  }

  private flushes({ flushes = [] }: ReportFields): string {
    const notes = flushes.map(({ pc, executed, needed }): NoteReport => {
      const text = `ran ${counted(executed, "time")}, needed ${grouped(needed)}`;
      return { label: `VA ${hex(pc, 8)}`, symbol: "", ...this.locator.locate(pc), text };
    });
    return this.section("invalidations", noteLines(notes, this.paint));
  }

  private inconsistent({ inconsistent = [] }: ReportFields): string {
    const lines = this.first(inconsistent).map(({ va, size }) => `  VA ${hex(va, 8)}  ${formatSize(Number(size))}`);
    return this.section("where a TLB may still disagree with the tables", lines, inconsistent.length);
  }

  private summary(fields: ReportFields): string {
    const { machine, locator, paint } = this;
    const { verdict, polling } = this.outcome;
    const stop = stopOf(machine);
    const live = verdict.causes.filter(([{ suppressed }]) => !suppressed);
    const errors = live.filter(([{ severity }]) => severity === "error").length;
    const counts = [
      errors > 0 && paint("error", counted(errors, "error")),
      live.length > errors && paint("warning", counted(live.length - errors, "warning")),
      verdict.causes.length > live.length && `${grouped(verdict.causes.length - live.length)} suppressed`,
    ].filter(Boolean);
    const tone = exitStatus(machine, verdict.failed) === 0 ? "good" : "bold";
    // The panic's own entry has told of the handler.
    const hasPanicked = verdict.findings.some(({ rule, suppressed }) => rule === "panic" && !suppressed);
    const words = stopText(hasPanicked && stop.reason === "halt" ? { reason: "halt" } : stop);
    const ending = `${paint(tone, words)} after ${counted(machine.engine.instructions, "instruction")}`;
    const line = `${ending}${machine.tlbModel ? checkedText(fields.checked as Checked | undefined) : ""}; ${counts.join(", ") || "no findings"}`;
    if (!hasPanicked && !["limit", "unsupported", "halt"].includes(stop.reason)) return line;
    const place = this.outcome.place();
    const text = locator.instructionAt(place);
    const stack = locator.stackAt(place).filter(({ guess }) => !guess);
    const rows: NoteReport[] = [
      withStack({ label: "at", ...locator.locate(place.pc), text }, stack, this.verbose ? Infinity : SHOWN_CALLERS),
    ];
    if (polling.length > 0) rows.push({ label: "polls", details: polling });
    return [line, ...noteLines(rows, paint)].join("\n");
  }

  private first<Row>(rows: readonly Row[]): readonly Row[] {
    return this.verbose ? rows : rows.slice(0, SHOWN_ROWS);
  }

  private section(title: string, lines: readonly string[], total = lines.length): string {
    if (lines.length === 0) return "";
    const rest = total > lines.length ? [`  ${this.more(total - lines.length)}`] : [];
    return [this.paint("bold", `${title}:`), ...lines, ...rest].join("\n");
  }

  private more(count: number): string {
    return this.paint("dim", `and ${grouped(count)} more, which --verbose and --json show`);
  }
}

function usesText(first: LoggedFinding, others: readonly LoggedFinding[]): string {
  const all = [first, ...others];
  const least = all.some(({ uncounted }) => uncounted) ? "at least " : "";
  const instructions = new Set(all.map(({ access }) => access?.pc)).size - 1;
  const times = `${least}${counted(
    all.reduce((sum, { count }) => sum + count, 0),
    "time",
  )} in all`;
  return instructions > 0 ? `and by ${counted(instructions, "other instruction")}, ${times}` : times;
}

function checkedText(checked: Checked | undefined): string {
  if (checked === undefined) return ", with the TLB checker off";
  if (!checked.mmu) return ", with the MMU never on";
  const [stores, invalidations] = [
    counted(checked.tableStores, "table store"),
    counted(checked.invalidations, "invalidation"),
  ];
  return `, having checked ${stores}, ${invalidations} and ${counted(checked.addressSpaces, "address space")}`;
}

export function stopText({ reason, code = 0, message }: Stop): string {
  const words = {
    exit: `exited with code ${code}`,
    halt: "halted",
    fault: "ended in a fault",
    alarm: "ended in an alarm",
    limit: "stopped",
    unsupported: "stopped as unsupported",
  };
  return message ? `${words[reason]} (${message})` : words[reason];
}

function registerLines(cpu: CpuView): string[] {
  const registers = cpu.registers.filter(({ group }) => group === "general");
  const width = Math.max(...registers.map(({ name }) => name.length));
  const [cells, described]: string[][] = [[], []];
  for (const register of registers) {
    const value = cpu.readRegister(register.name);
    const cell = `${register.name.padEnd(width)} ${hex(value, Math.ceil(register.bits / 4))}`;
    if (register.describe) described.push(`${cell}  ${register.describe(value)}`);
    else cells.push(cell);
  }
  const lines = [];
  const perLine = registers[0].bits === 32 ? 4 : 3;
  while (cells.length > 0) lines.push(cells.splice(0, perLine).join("   "));
  return [...lines, ...described];
}
