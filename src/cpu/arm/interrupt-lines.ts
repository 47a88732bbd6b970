// The IRQ and FIQ inputs of a core, in AArch32 or AArch64. Both have their masks at the same positions.
import { Wakefulness } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import type { ArmBoard } from "./cpu.js";
import { layout, LINES, MASKS } from "./state.js";
import { Psr } from "./status.js";
import { AWAITED, CONSOLE_INPUT } from "./system/waiting.js";

/** The two sources of LINES: the board, and the host. */
const [DRIVEN, INJECTED] = layout.words(2);

export class InterruptLines {
  private readonly words: Int32Array;

  constructor(
    private readonly engine: Core,
    private readonly board: ArmBoard,
  ) {
    this.words = engine.state.words;
  }

  drive(irq: boolean, fiq: boolean): void {
    this.words[DRIVEN] = (irq ? Psr.Irq : 0) | (fiq ? Psr.Fiq : 0);
    this.update();
  }

  /** Holds the IRQ input high until the interrupt is taken. */
  inject(): void {
    this.words[INJECTED] = Psr.Irq;
    this.update();
  }

  /** The interrupt that the core must take now, if any. */
  acknowledge(): "irq" | "fiq" | undefined {
    const { words } = this;
    const pending = words[LINES] & ~words[MASKS];
    if (pending !== Psr.Irq) return pending === 0 ? undefined : "fiq";
    words[INJECTED] = 0;
    words[LINES] = words[DRIVEN];
    return "irq";
  }

  /** `faults` names the fault whose handler the core is in. */
  wakefulness(faults: { readonly unhandled: string | undefined }): Wakefulness {
    const { board, words } = this;
    const awaited = words[AWAITED];
    if (awaited === CONSOLE_INPUT)
      return board.console.hasInput() || board.console.closed ? Wakefulness.Wake : Wakefulness.Wait;
    if (words[LINES] & awaited) return Wakefulness.Wake;
    if (board.expectedLines() & awaited) return Wakefulness.Wait;
    const { unhandled } = faults;
    if (unhandled !== undefined)
      board.finish({ reason: "halt", message: `in the handler of this fault: ${unhandled}` });
    return Wakefulness.Never;
  }

  private update(): void {
    const { words } = this;
    words[LINES] = words[DRIVEN] | words[INJECTED];
    if (words[LINES] & ~words[MASKS]) this.engine.attend();
  }
}
