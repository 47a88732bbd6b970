/** The keys of a US keyboard, by their make codes in scan code set 1, and what a terminal sends for them. */

export const EXTENDED = 0xe0;
export const BREAK_PREFIX = 0xf0;
export const BREAK_BIT = 0x80;

/** The code in set 2 of each code of set 1, from 0 on. The 8042 translates the other way. */
export const SET_2 = (
  "00 76 16 1e 26 25 2e 36 3d 3e 46 45 4e 55 66 0d 15 1d 24 2d 2c 35 3c 43 44 4d 54 5b 5a 14 1c 1b " +
  "23 2b 34 33 3b 42 4b 4c 52 0e 12 5d 1a 22 21 2a 32 31 3a 41 49 4a 59 7c 11 29 58 05 06 04 0c 03 " +
  "0b 83 0a 01 09 77 7e 6c 75 7d 7b 6b 73 74 79 69 72 7a 70 71 84 60 61 78 07"
)
  .split(" ")
  .map((code) => parseInt(code, 16));

/** Each character stands at its key's code. NUL marks the keys that have none. */
const PLAIN = "\0\x1b1234567890-=\b\tqwertyuiop[]\r\0asdfghjkl;'`\0\\zxcvbnm,./\0\0\0 ";
const SHIFTED = '\0\0!@#$%^&*()_+\0\0QWERTYUIOP{}\0\0ASDFGHJKL:"~\0|ZXCVBNM<>?';
const [CONTROL, SHIFT] = [0x1d, 0x2a];
const ALIASES: Readonly<Record<string, string | undefined>> = { "\n": "\r", "\x7f": "\b" };

/** What follows ESC for the keys that have no character. A code above 0xff has the prefix E0. */
export const ESCAPE_SEQUENCES: ReadonlyMap<string, number> = new Map([
  ...Object.entries({ A: 0xe048, B: 0xe050, C: 0xe04d, D: 0xe04b, H: 0xe047, F: 0xe04f }).flatMap(([letter, key]) => [
    [`[${letter}`, key] as const,
    [`O${letter}`, key] as const,
  ]),
  ...[0xe047, 0xe052, 0xe053, 0xe04f, 0xe049, 0xe051].map((key, index) => [`[${index + 1}~`, key] as const),
  ...["OP", "OQ", "OR", "OS", "[15~", "[17~", "[18~", "[19~", "[20~", "[21~"].map(
    (sequence, index) => [sequence, 0x3b + index] as const,
  ),
  ["[23~", 0x57],
  ["[24~", 0x58],
]);

/** The keys to hold down together, in order. None, if the keyboard has no such character. */
export function keysFor(byte: number): number[] {
  const character = ALIASES[String.fromCharCode(byte)] ?? String.fromCharCode(byte);
  if (byte !== 0 && PLAIN.includes(character)) return [PLAIN.indexOf(character)];
  if (byte !== 0 && SHIFTED.includes(character)) return [SHIFT, SHIFTED.indexOf(character)];
  return byte < 0x20 ? [CONTROL, ...keysFor(byte >= 1 && byte <= 26 ? byte + 0x60 : byte + 0x40)] : [];
}
