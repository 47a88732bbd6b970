import { printable } from "../common/printable.js";

const ESCAPE = "\x1b";
/** Colours, cursor movement and erasing: all that shells, editors and boot menus need. */
const HARMLESS = /^(\[[\d;:]*[@A-HJ-MPSTXdfmrsu]|\[\?(1|7|25|47|1049)[hl]|[78DM=>]|\(B)$/;
/** Questions to the terminal, whose answers would come back as if typed, and other switches of its modes. */
const DROPPED = /^(\[[\d;?>=]*[chlnt]|c)$/;
const UNFINISHED = /^(\[[\d;:?>=]{0,60}|\()?$/;
const RESET = `${ESCAPE}[0m${ESCAPE}[?25h${ESCAPE}[?7h${ESCAPE}[?1l${ESCAPE}>${ESCAPE}7${ESCAPE}[r${ESCAPE}8`;

/** Makes a guest's output safe for a terminal. It cannot set the title or the clipboard, or make the terminal type. */
export class TerminalFilter {
  private readonly decoder = new TextDecoder();
  /** What has come after an escape character, while the sequence is unfinished. */
  private sequence: string | undefined;
  private changedModes = false;
  private onAlternateScreen = false;

  filter(bytes: Uint8Array): string {
    let shown = "";
    for (const character of this.decoder.decode(bytes, { stream: true })) shown += this.take(character);
    return shown;
  }

  /** What is still held back, and then what puts the terminal right, so that the guest cannot hide the report. */
  finish(): string {
    const rest = printable(`${this.sequence === undefined ? "" : ESCAPE + this.sequence}${this.decoder.decode()}`);
    return rest + (this.onAlternateScreen ? `${ESCAPE}[?1049l` : "") + (this.changedModes ? RESET : "");
  }

  private take(character: string): string {
    if (this.sequence === undefined) {
      if (character === ESCAPE) this.sequence = "";
      if (character === ESCAPE || character === "\0") return "";
      return (character >= " " && character <= "~") || "\n\r\t\b\x07".includes(character)
        ? character
        : printable(character);
    }
    const before = this.sequence;
    const sequence = before + character;
    this.sequence = UNFINISHED.test(sequence) ? sequence : undefined;
    if (this.sequence !== undefined || (DROPPED.test(sequence) && !HARMLESS.test(sequence))) return "";
    if (!HARMLESS.test(sequence)) return printable(ESCAPE + before) + this.take(character);
    this.changedModes = true;
    if (/^\[\?(47|1049)/.test(sequence)) this.onAlternateScreen = character === "h";
    return ESCAPE + sequence;
  }
}
