import { expect, test } from "vitest";
import { decodeText } from "../../src/common/text.js";

const clean = "nop @ café\nbx lr\n";
const utf16 = (text: string) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-8", Buffer.from(clean)],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${clean}`)],
  ["UTF-16LE with a mark", utf16(`\ufeff${clean}`)],
  ["UTF-16BE with a mark", utf16(`\ufeff${clean}`).swap16()],
  ["UTF-16LE without a mark", utf16(clean)],
  ["UTF-16BE without a mark", utf16(clean).swap16()],
  ["Latin-1", Buffer.from(clean, "latin1")],
  ["CRLF", Buffer.from(clean.replaceAll("\n", "\r\n"))],
  ["CR", Buffer.from(clean.replaceAll("\n", "\r"))],
  ["a final Ctrl-Z", Buffer.from(`${clean}\x1a`)],
])("%s gives the clean text", (_name, bytes) => {
  expect(decodeText(bytes)).toBe(clean);
});

test("one Latin-1 line leaves the UTF-8 lines alone", () => {
  expect(decodeText(Buffer.concat([Buffer.from("é\n", "latin1"), Buffer.from("€\n")]))).toBe("é\n€\n");
});
