import type { LoggedFinding } from "../common/findings.js";
import { formatSize, hex } from "../common/format.js";
import type { Stop } from "../common/host.js";
import type { CpuView } from "../machines/cpu-view.js";
import type { Machine, ReportFields } from "../machines/machine.js";
import { findingText, noteLines } from "./finding-text.js";
import { findingReport, type NoteReport } from "./json.js";
import type { Locator } from "./locator.js";
import { exitStatus, stopOf } from "./status.js";
import { counted, grouped, type Painter, painter } from "./style.js";

export interface TextOptions {
  readonly colour?: boolean;
  /** Shows every finding, range and fault, the invalidations, and the registers. */
  readonly verbose?: boolean;
}

const SHOWN_FINDINGS = 20;
const SHOWN_OF_ONE_ORIGIN = 5;
const SHOWN_ROWS = 5;

export function textReport(machine: Machine, locator: Locator, options: TextOptions): string {
  return new TextReport(machine, locator, painter(options.colour ?? false), options.verbose ?? false).toString();
}

class TextReport {
  constructor(
    private readonly machine: Machine,
    private readonly locator: Locator,
    private readonly paint: Painter,
    private readonly verbose: boolean,
  ) {}

  toString(): string {
    const { machine, paint, verbose } = this;
    const fields = machine.reportFields();
    const { reason } = stopOf(machine);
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
      this.summary(),
    ];
    return `${blocks.filter(Boolean).join("\n\n")}\n`;
  }

  /** In the order that they happened. If there are too many, the one that ended the run and other errors come first. */
  private findings(): string[] {
    const all = this.machine.findings.all.filter(({ suppressed }) => this.verbose || !suppressed);
    const rank = ({ kind, severity }: LoggedFinding): number => (kind === "fault" ? 0 : severity === "error" ? 1 : 2);
    const ofOrigin = new Map<bigint, number>();
    const isAmongFirst = ({ origin }: LoggedFinding): boolean => {
      if (origin === undefined) return true;
      const count = (ofOrigin.get(origin.pc) ?? 0) + 1;
      ofOrigin.set(origin.pc, count);
      return count <= SHOWN_OF_ONE_ORIGIN;
    };
    const ranked = all.toSorted((a, b) => rank(a) - rank(b));
    const shown = new Set(this.verbose ? ranked : ranked.filter(isAmongFirst).slice(0, SHOWN_FINDINGS));
    const blocks = all
      .filter((finding) => shown.has(finding))
      .map((finding) => {
        return findingText(findingReport(finding, this.locator), this.paint);
      });
    if (shown.size < all.length) blocks.push(this.more(all.length - shown.size));
    const { omitted } = this.machine.findings;
    if (omitted > 0) blocks.push(`The list of findings is full: ${counted(omitted, "later occurrence")} did not fit.`);
    return blocks;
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

  private summary(): string {
    const { machine, locator, paint } = this;
    const stop = stopOf(machine);
    const { all } = machine.findings;
    const live = all.filter(({ suppressed }) => !suppressed);
    const errors = live.filter(({ severity }) => severity === "error").length;
    const counts = [
      errors > 0 && paint("error", counted(errors, "error")),
      live.length > errors && paint("warning", counted(live.length - errors, "warning")),
      all.length > live.length && `${grouped(all.length - live.length)} suppressed`,
    ].filter(Boolean);
    const tone = exitStatus(machine) === 0 ? "good" : "bold";
    const ending = `${paint(tone, stopText(stop))} after ${counted(machine.engine.instructions, "instruction")}`;
    const line = `${ending}; ${counts.join(", ") || "no findings"}`;
    if (!["limit", "unsupported", "halt"].includes(stop.reason)) return line;
    const place = machine.place();
    // A halted core has moved past the instruction that halted it.
    const text = stop.reason === "halt" ? undefined : locator.instructionAt(place);
    return [line, ...noteLines([{ label: "at", ...locator.locate(place.pc), text }], paint)].join("\n");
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
  const perLine = cpu.architecture === "arm" ? 4 : 3;
  while (cells.length > 0) lines.push(cells.splice(0, perLine).join("   "));
  return [...lines, ...described];
}
