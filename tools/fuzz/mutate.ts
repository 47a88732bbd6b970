// Small random changes to valid input, which reach further into a parser than noise does.
import type { Random } from "../../src/common/random.js";

const EDGE_WORDS = [0, 1, 2, 4, 8, 0x7f, 0x80, 0xff, 0x1000, 0xffff, 0x100000, 0x7fffffff, 2 ** 31, 0xfffffff0, -1];
const EDGE_NUMBERS = `0 1 -1 3 7 31 32 33 63 64 65 255 256 4095 4096 65536 0x7fffffff 0x80000000 0xffffffff 0x100000000
  0x800000000000 0x20000000000001 0x7fffffffffffffff 0x8000000000000000 0xffffffffffffffff 0x10000000000000000
  -0x80000000 99999999999999999999999999 1e9 1e999 0x 0b 09 1.5 4G`.split(/\s+/);
const ODD_TEXT = [
  ..."()[]{}<>,:;.#$%@&|^~!?*/+-='\"\\ \t\n\r\0\x1b\xff\u202e\ufeff\ud800",
  ...["__proto__", "constructor", "toString", "/*", "//", "<<", "..", "->", "\\\n", "\u{1f600}"],
];
const TOKEN = /[\w.]+|\s+|[^]/g;

/** Mostly one change, so that the rest of the input still means something. */
function changes(random: Random): number {
  return random.pick([1, 1, 1, 2, 2, 3, 5, 12]);
}

export function randomBytes(random: Random, length: number): Uint8Array {
  return Uint8Array.from({ length }, () => random.word());
}

export function edgeWord(random: Random): number {
  return random.chance(0.7) ? random.pick(EDGE_WORDS) : random.word() >>> random.below(32);
}

/** Changes a copy, between `start` and `end`. */
export function mutateBytes(random: Random, seed: Uint8Array, start = 0, end = seed.length): Uint8Array {
  const bytes = new Uint8Array(seed);
  const view = new DataView(bytes.buffer);
  const somewhere = (): number => start + random.below(end - start);
  for (let left = changes(random); left > 0; left--) {
    const at = somewhere();
    const word = Math.min(at & ~3, bytes.length - 4);
    const little = random.chance(0.8);
    random.pick([
      () => (bytes[at] ^= 1 << random.below(8)),
      () => (bytes[at] = edgeWord(random)),
      () => view.setUint32(word, edgeWord(random), little),
      () => view.setUint32(word, view.getUint32(word, little) + random.below(33) - 16, little),
      () => bytes.fill(random.pick([0, 0x80, 0xff]), at, Math.min(end, at + random.below(17))),
      () => bytes.copyWithin(at, somewhere(), Math.min(end, at + random.below(65))),
    ])();
  }
  return random.chance(0.04) ? bytes.slice(0, somewhere()) : bytes;
}

/** A mutator that takes its spare tokens and lines from `corpus`. */
export function textMutator(corpus: readonly string[]): (random: Random, text: string) => string {
  const words = [...new Set(corpus.flatMap((text) => text.match(TOKEN) ?? []))];
  const lines = corpus.flatMap((text) => text.split("\n"));
  return (random, text) => {
    const tokens: string[] = text.match(TOKEN) ?? [""];
    for (let left = changes(random); left > 0; left--) {
      const at = random.below(tokens.length);
      const number = tokens.findIndex((token, index) => index >= at && /^\d/.test(token));
      const run = tokens.slice(at, at + 1 + random.below(4)).join("");
      random.pick([
        () => (tokens[at] = ""),
        () => (tokens[at] = random.pick(words)),
        () => (tokens[at] = random.pick(tokens)),
        () => (tokens[at] += random.pick(ODD_TEXT)),
        () => (tokens[at] += `\n${random.pick(lines)}\n`),
        () => (tokens[at] = run.slice(0, 40).repeat(random.chance(0.03) ? 5000 : 2)),
        () => (tokens[number < 0 ? at : number] = random.pick(EDGE_NUMBERS)),
        () => (tokens[number < 0 ? at : number] = `0x${(edgeWord(random) >>> 0).toString(16)}`),
      ])();
    }
    return tokens.slice(0, random.chance(0.03) ? random.below(tokens.length) : undefined).join("");
  };
}
