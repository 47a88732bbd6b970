import { printable } from "../../common/printable.js";
import type { Key } from "./keys.js";

const LONGEST_LINE = 4096;

/** The command line, with readline's common keys and a history. */
export class LineEditor {
  text = "";
  cursor = 0;
  private readonly history: string[] = [];
  /** The place in the history; its length for the new line, which is kept in `draft` meanwhile. */
  private recalled = 0;
  private draft = "";

  open(text: string): void {
    this.recalled = this.history.length;
    this.show(text);
  }

  /** The line, which joins the history. */
  submit(): string {
    if (this.text.trim() !== "" && this.text !== this.history.at(-1)) this.history.push(this.text);
    return this.text;
  }

  get beforeCursor(): string {
    return this.text.slice(0, this.cursor);
  }

  /** Types as much as the words have in common. */
  complete(stem: string, words: readonly string[]): void {
    let common = words.at(0) ?? stem;
    for (const word of words) while (!word.startsWith(common)) common = common.slice(0, -1);
    this.replace(this.cursor, this.cursor, printable(common.slice(stem.length)) + (words.length === 1 ? " " : ""));
  }

  press({ name, sequence }: Key): void {
    const { cursor, text } = this;
    if (name === "up" || name === "ctrl-p") this.recall(-1);
    else if (name === "down" || name === "ctrl-n") this.recall(1);
    else if (name === "left" || name === "ctrl-b") this.cursor = Math.max(0, cursor - 1);
    else if (name === "right" || name === "ctrl-f") this.cursor = Math.min(text.length, cursor + 1);
    else if (name === "home" || name === "ctrl-a") this.cursor = 0;
    else if (name === "end" || name === "ctrl-e") this.cursor = text.length;
    else if (name === "backspace") this.replace(Math.max(0, cursor - 1), cursor);
    else if (name === "delete" || name === "ctrl-d") this.replace(cursor, cursor + 1);
    else if (name === "ctrl-u") this.replace(0, cursor);
    else if (name === "ctrl-k") this.replace(cursor, text.length);
    else if (name === "ctrl-w") this.replace(this.beforeCursor.trimEnd().lastIndexOf(" ") + 1, cursor);
    else if (name === sequence && text.length < LONGEST_LINE) this.replace(cursor, cursor, printable(sequence));
  }

  private recall(by: number): void {
    const { history } = this;
    if (this.recalled === history.length) this.draft = this.text;
    this.recalled = Math.max(0, Math.min(history.length, this.recalled + by));
    this.show(history.at(this.recalled) ?? this.draft);
  }

  private replace(from: number, to: number, inserted = ""): void {
    this.text = this.text.slice(0, from) + inserted + this.text.slice(to);
    this.cursor = from + inserted.length;
  }

  private show(text: string): void {
    [this.text, this.cursor] = [text, text.length];
  }
}
