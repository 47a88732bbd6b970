import fc from "fast-check";
import { expect, test } from "vitest";
import { TerminalFilter } from "../../src/system/terminal-filter.js";

function shown(...chunks: (string | Uint8Array)[]): string {
  const filter = new TerminalFilter();
  return chunks.map((chunk) => filter.filter(Buffer.from(chunk))).join("");
}

test.each(["plain\ttext\r\n\b", "grüße →", "\x1b[1;34mblue\x1b[m", "\x1b[2J\x1b[10;1H\x1b[K", "\x1b7\x1b8"])(
  "%j passes",
  (text) => expect(shown(text)).toBe(text),
);

test.each([
  ["a title", "\x1b]0;title\x07", "\\x1b]0;title\x07"],
  ["the clipboard", "\x1b]52;c;aGk=\x1b\\", "\\x1b]52;c;aGk=\\x1b\\"],
  ["a device string", "\x1bP$q", "\\x1bP$q"],
  ["an 8-bit CSI", "\u009b6n", "\\x9b6n"],
  ["a reversal of the text", "\u202eabc", "\\u202eabc"],
  ["a question", "a\x1b[6n\x1b[21t\x1b[cb", "ab"],
  ["mouse reports", "\x1b[?1000h", ""],
])("%s does not reach the terminal", (_, text, expected) => expect(shown(text)).toBe(expected));

test("the terminal is put right only if the guest changed it", () => {
  const filter = new TerminalFilter();
  filter.filter(Buffer.from("text"));
  expect(filter.finish()).toBe("");
  filter.filter(Buffer.from("\x1b[?1049h\x1b[8m"));
  expect(filter.finish()).toContain("\x1b[?1049l\x1b[0m");
});

test("where the output is cut into chunks does not matter", () => {
  const pieces = fc.array(fc.constantFrom("\x1b", "[", "]", "?", "1", ";", "m", "n", "é", "\n", "(", "B"));
  const property = fc.property(pieces, (parts) => {
    const bytes = Buffer.from(parts.join(""));
    expect(shown(...[...bytes].map((byte) => Uint8Array.of(byte)))).toBe(shown(bytes));
    expect(shown(bytes)).not.toContain("\x1b]");
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
