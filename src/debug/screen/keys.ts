/** A key's name, such as `up` or `ctrl-c`, or its character; and the bytes that the terminal sent. */
export interface Key {
  readonly name: string;
  readonly sequence: string;
}

const ESCAPE = "\x1b";
const SEQUENCE = new RegExp(`${ESCAPE}(?:\\[[\\d;]*[@-~]|O[A-Z])|.`, "gsu");
/** A sequence that begins with `O` means the same as with `[`. */
const NAMES: Readonly<Record<string, string | undefined>> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\b": "backspace",
  "\x7f": "backspace",
  [ESCAPE]: "escape",
  "[A": "up",
  "[B": "down",
  "[C": "right",
  "[D": "left",
  "[H": "home",
  "[1~": "home",
  "[F": "end",
  "[4~": "end",
  "[3~": "delete",
  "[5~": "page-up",
  "[6~": "page-down",
  "[Z": "shift-tab",
};

/** Fast typing and pasting bring several keys at once. */
export function splitKeys(text: string): Key[] {
  return (text.match(SEQUENCE) ?? []).map((sequence) => {
    const isLong = sequence.length > 1 && sequence.startsWith(ESCAPE);
    const plain = sequence < " " ? `ctrl-${String.fromCharCode(sequence.charCodeAt(0) + 64).toLowerCase()}` : sequence;
    return { sequence, name: isLong ? (NAMES[`[${sequence.slice(2)}`] ?? "unknown") : (NAMES[sequence] ?? plain) };
  });
}
