import { basename } from "node:path";
import { hex } from "../../common/format.js";
import type { DebugSession, Halt, Painter } from "../../library/debugging.js";
import { type Context, frameOf, readLocations } from "../commands/command.js";
import { complaint, completions, createContext, parseCommand } from "../commands/interpreter.js";
import { followHalt } from "../commands/moving.js";
import type { SourcePosition } from "../views/sources.js";
import { haltLines } from "../views/stops.js";
import type { Key } from "./keys.js";
import { LineEditor } from "./line-editor.js";

export const TABS = ["findings", "mmu", "tlb", "maps", "memory", "stack", "cpu", "console", "log", "vars"] as const;
export type Tab = (typeof TABS)[number] | "help";

const LONGEST_LOG = 5000;
const PAGE = 8;
/** A motion that has lasted so many milliseconds is a run, and keys no longer wait for its end. */
const TYPE_AHEAD = 300;

/** The commands behind single keys: by instruction, and by line where the source is shown. */
const KEY_COMMANDS = new Map<string, readonly [string, string?]>([
  ["s", ["stepi", "step"]],
  ["n", ["nexti", "next"]],
  ["S", ["reverse-stepi", "reverse-step"]],
  ["i", ["stepi"]],
  ["I", ["reverse-stepi"]],
  ["c", ["continue"]],
  ["C", ["reverse-continue"]],
  ["f", ["finish"]],
  ["o", ["origin"]],
  ["<", ["up"]],
  [">", ["down"]],
]);
const KEY_PROMPTS = new Map(Object.entries({ ":": "", w: "walk ", m: "memory ", p: "print " }));

/** What the screen shows, and what each key does to that. It knows no terminal. */
export class Controller {
  readonly context: Context;
  readonly editor = new LineEditor();
  mode: "keys" | "command" | "console" = "keys";
  tab: Tab = "mmu";
  /** How many lines the tab is scrolled by. The layout keeps it within the text. */
  scroll = 0;
  isZoomed = false;
  /** The line above the footer. */
  message = "";
  log: string[] = [];
  /** Where the code pane has been moved to, away from the pc. */
  private cursor: { address?: bigint; line?: number } = {};
  private prefersSource: boolean | undefined;
  private printed: string[] = [];
  private lastCommand = "";
  private busySince: number | undefined;
  private readonly pending: Key[] = [];

  constructor(
    readonly session: DebugSession,
    paint: Painter,
    private readonly host: { redraw(): void; quit(): void; fail(error: unknown): void },
  ) {
    this.context = createContext(session, {
      paint,
      print: (lines) => (this.printed = this.printed.concat(lines)),
      quit: host.quit,
    });
    session.listeners.add((halt) => this.follow(halt));
  }

  /** Assembly says little more than its disassembly, so by default only other source is the main view. */
  get showsSource(): boolean {
    const position = this.context.sources.of(frameOf(this.context).line);
    return position !== undefined && (this.prefersSource ?? !/\.(sx?|asm|inc)$/i.test(position.file));
  }

  get codeAddress(): bigint {
    return this.cursor.address ?? frameOf(this.context).pc;
  }

  get sourcePosition(): SourcePosition | undefined {
    const { context, cursor } = this;
    const position =
      cursor.address === undefined ? context.sources.of(frameOf(context).line) : context.sources.at(cursor.address);
    return position && { ...position, line: this.cursor.line ?? position.line };
  }

  press(key: Key): void {
    const isBrief = this.busySince !== undefined && performance.now() - this.busySince < TYPE_AHEAD;
    if (key.name === "ctrl-c" && this.mode !== "console") {
      this.pending.length = 0;
      this.session.interrupt();
      this.mode = "keys";
      this.message = this.session.isRunning ? "" : "q quits";
    } else if (isBrief || this.pending.length > 0) this.pending.push(key);
    else this.dispatch(key);
  }

  /** Plays the keys that were typed ahead, as far as the machine is ready for them. */
  catchUp(): void {
    for (const key of this.pending.splice(0)) this.press(key);
  }

  async execute(line: string, isTyped = true): Promise<void> {
    const { paint } = this.context;
    const wasBusy = this.busySince !== undefined;
    this.message = "";
    try {
      const parsed = parseCommand(line);
      if (!parsed) return;
      const { command, operands } = parsed;
      if (!wasBusy) this.busySince = performance.now();
      const { frame } = this.context.focus;
      const running = command.run(this.context, operands);
      if (running) await running;
      const { printed } = this;
      if (!command.moves && frame !== this.context.focus.frame) [this.cursor, this.message] = [{}, printed[0]];
      else if (command.pane) this.show(command.pane);
      else if (command.moves) this.message ||= printed.length > 1 && !printed[0].startsWith("=>") ? printed[0] : "";
      else if (printed.length <= 1) this.message = printed.at(0) ?? "";
      else this.show("log");
    } catch (error) {
      this.printed.push((this.message = paint("error", complaint(error))));
    } finally {
      if (!wasBusy) this.busySince = undefined;
      const echo = isTyped ? [paint("dim", `: ${line}`)] : [];
      this.log = this.log.concat(echo, this.printed.splice(0)).slice(-LONGEST_LOG);
    }
  }

  private start(line: string, isTyped = false): void {
    this.execute(line, isTyped)
      .then(() => {
        this.catchUp();
        this.host.redraw();
      })
      .catch(this.host.fail);
  }

  /** Also for the motions that GDB asks for. */
  private follow(halt: Halt | undefined): void {
    const { context, session } = this;
    if (!session.sightings.some((each) => each === context.focus.finding)) context.focus.finding = undefined;
    if (halt) {
      this.cursor = {};
      if (this.mode === "console") this.mode = "keys";
      followHalt(context, halt);
      const finding = halt.hits?.find((hit) => hit.finding)?.finding;
      const others = haltLines(session, halt, context.paint);
      const notice =
        finding && `${context.paint(finding.severity, `stopped at a finding: ${finding.kind}`)}; o goes to its cause`;
      this.message = notice ?? others.join("; ");
      if (finding) this.show("findings");
    }
    this.host.redraw();
  }

  private dispatch(key: Key): void {
    if (this.mode === "command") this.edit(key);
    else if (this.mode === "keys") this.act(key.name);
    else if (key.name === "escape" || key.name === "ctrl-]") this.mode = "keys";
    else this.session.send(key.sequence);
  }

  private edit(key: Key): void {
    const { editor } = this;
    if (key.name === "enter") {
      this.mode = "keys";
      this.start((this.lastCommand = editor.submit()), true);
    } else if (key.name === "escape" || (key.name === "backspace" && editor.text === "")) this.mode = "keys";
    else if (key.name === "tab") {
      const { stem, words } = completions(this.context, editor.beforeCursor);
      editor.complete(stem, words);
      this.message = words.length > 1 ? this.context.paint("dim", words.slice(0, 100).join("  ")) : "";
    } else editor.press(key);
  }

  private act(name: string): void {
    const [byInstruction, byLine = byInstruction] = KEY_COMMANDS.get(name) ?? [];
    const prompt = KEY_PROMPTS.get(name);
    if (byInstruction && byLine) return this.start(this.showsSource ? byLine : byInstruction);
    if (/^\d$/.test(name)) return this.show(TABS.at(Number(name) - 1) as Tab);
    if (prompt !== undefined) {
      this.mode = "command";
      return this.editor.open(prompt);
    }
    const turn = (by: number): void =>
      this.show(TABS.at((TABS.findIndex((tab) => tab === this.tab) + by) % TABS.length) as Tab);
    // prettier-ignore
    switch (name) {
      case "q": return this.host.quit();
      case "b": return this.toggleBreakpoint();
      case "u": return this.start(`until ${this.cursorPlace}`);
      case "t": return this.typeAtGuest();
      case "enter": return this.start(this.lastCommand, true);
      case "up": case "down": return this.moveCursor(name === "up" ? -1 : 1);
      case "tab": case "right": return turn(1);
      case "shift-tab": case "left": return turn(-1);
      case "[": case "]": return this.turnFinding(name === "[" ? -1 : 1);
      case "?": return this.show(this.tab === "help" ? "mmu" : "help");
      case "j": case "k": this.scroll += name === "j" ? 1 : -1; break;
      case "page-down": case "page-up": this.scroll += name === "page-down" ? PAGE : -PAGE; break;
      case "z": this.isZoomed = !this.isZoomed; break;
      case "v": [this.prefersSource, this.cursor] = [!this.showsSource, {}]; break;
      case "escape": case " ":
        this.session.interrupt();
        [this.cursor, this.isZoomed] = [{}, false];
        if (this.tab === "help") this.show("mmu");
    }
  }

  private show(tab: Tab): void {
    [this.tab, this.scroll] = [tab, 0];
  }

  private get cursorPlace(): string {
    const position = this.cursor.line === undefined ? undefined : this.sourcePosition;
    return position ? `${basename(position.file)}:${position.line}` : hex(this.codeAddress);
  }

  private toggleBreakpoint(): void {
    const { points } = this.session;
    try {
      const here = points.breakpointsAt(readLocations(this.context, this.cursorPlace)[0]);
      if (here.length === 0) return this.start(`break ${this.cursorPlace}`);
      for (const point of here) points.remove(point);
      this.message = `breakpoint ${here.map(({ id }) => id).join(", ")} removed`;
    } catch (error) {
      this.message = this.context.paint("error", complaint(error));
    }
  }

  private moveCursor(by: 1 | -1): void {
    const { inspector } = this.session;
    const position = this.showsSource ? this.sourcePosition : undefined;
    const address = this.codeAddress;
    if (position) this.cursor = { line: Math.max(1, Math.min(position.lines.length, position.line + by)) };
    else if (by > 0) this.cursor = { address: inspector.instructionsFrom(address, 1).at(0)?.next ?? address };
    else this.cursor = { address: inspector.instructionsBefore(address, 4).at(-1)?.address ?? address };
  }

  private turnFinding(by: number): void {
    const { sightings } = this.session;
    const index = sightings.findIndex((each) => each === this.context.focus.finding);
    this.start(`findings ${sightings.length === 0 ? "" : ((index + by + sightings.length) % sightings.length) + 1}`);
  }

  private typeAtGuest(): void {
    this.show("console");
    this.mode = "console";
    if (!this.session.isRunning) this.start("continue");
  }
}
