/**
 * The text of a file that a person wrote, with `\n` line ends and no byte-order mark. It may be UTF-8, or UTF-16 with
 * or without a mark; a line that is not valid UTF-8 is read as Latin-1. A final Ctrl-Z, as DOS leaves, is dropped.
 */
export function decodeText(bytes: Uint8Array): string {
  const encoding = wideEncoding(bytes);
  const text = encoding ? new TextDecoder(encoding).decode(bytes) : decodeNarrow(bytes);
  const unmarked = text.replace(/^\ufeff+/, "").replace(/\r+\n|\r/g, "\n");
  return unmarked.endsWith("\x1a") ? unmarked.slice(0, -1) : unmarked;
}

/** Without a mark, UTF-16 shows in the zero byte of each ASCII character. */
function wideEncoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const pairs = Math.min(bytes.length >> 1, 512);
  let little = 0;
  let big = 0;
  for (let pair = 0; pair < pairs; pair++) {
    const [first, second] = [bytes[2 * pair], bytes[2 * pair + 1]];
    if (first !== 0 && second === 0) little++;
    if (first === 0 && second !== 0) big++;
  }
  if (little * 2 > pairs) return "utf-16le";
  return big * 2 > pairs ? "utf-16be" : undefined;
}

function decodeNarrow(bytes: Uint8Array): string {
  const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
  const whole = utf8.decode(bytes);
  if (!whole.includes("\ufffd")) return whole;
  const latin1 = new TextDecoder("latin1");
  const lines: string[] = [];
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  for (let start = marked ? 3 : 0; start < bytes.length;) {
    const end = bytes.indexOf(0x0a, start) + 1 || bytes.length;
    const line = bytes.subarray(start, end);
    const text = utf8.decode(line);
    lines.push(text.includes("\ufffd") ? latin1.decode(line) : text);
    start = end;
  }
  return lines.join("");
}
