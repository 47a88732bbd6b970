/** The bits of an instruction word that some letters of its bit string name. */
export interface Field {
  readonly width: number;
  /** The field's bits, in place. */
  readonly mask: number;
  read(word: number): number;
  /** The word with the field replaced by the low bits of `raw`. */
  write(word: number, raw: number): number;
}

/** The field made of every bit with the first of `letters`, above every bit with the second, and so on. */
export function fieldOf(bits: string, letters: string): Field {
  const runs: { shift: number; width: number }[] = [];
  for (const letter of letters) {
    for (let start = bits.indexOf(letter); start >= 0;) {
      let end = start;
      while (bits[end] === letter) end++;
      runs.push({ shift: bits.length - end, width: end - start });
      start = bits.indexOf(letter, end);
    }
  }

  const write = (word: number, raw: number): number => {
    for (let index = runs.length - 1; index >= 0; index--) {
      const { shift, width } = runs[index];
      const mask = ((1 << width) - 1) << shift;
      word = (word & ~mask) | ((raw << shift) & mask);
      raw >>= width;
    }
    return word;
  };
  const gather = (word: number): number => {
    let raw = 0;
    for (let index = 0; index < runs.length; index++) {
      const { shift, width } = runs[index];
      raw = (raw << width) | ((word >>> shift) & ((1 << width) - 1));
    }
    return raw;
  };

  const width = runs.reduce((sum, run) => sum + run.width, 0);
  const mask = write(0, -1);
  const lowest = runs[0]?.shift;
  return { width, mask, write, read: runs.length === 1 ? (word) => (word & mask) >>> lowest : gather };
}

export function signExtend(value: number, width: number): number {
  return (value << (32 - width)) >> (32 - width);
}

export function rotateRight(value: number, amount: number): number {
  return (value >>> amount) | (value << (32 - amount));
}

export function countBits(value: number): number {
  let count = 0;
  for (let rest = value; rest !== 0; rest &= rest - 1) count++;
  return count;
}
