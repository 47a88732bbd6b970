import { InputError } from "../../common/errors.js";
import type { OptionSpec } from "../../common/options.js";
import { didYouMean } from "../../common/suggest.js";
import { BOARDS } from "../../machines/boards.js";
import { takesValue } from "../command.js";
import { QEMU_OPTIONS, SYNONYMS } from "./options.js";
import { Properties } from "./properties.js";

interface Entry {
  readonly name: string;
  readonly value: string;
}

/** QEMU takes one dash or two, so these names are in both programs. With two dashes, such a value is Lookaside's. */
const OWN_VALUES: Readonly<Record<string, ((value: string) => boolean) | undefined>> = {
  machine: (value) => BOARDS.some(({ name }) => name === value),
  gdb: (value) => /^\d+$/.test(value),
  trace: (value) => /^((instructions|exceptions|mmu|all)(,|$))+$/.test(value),
};

/** A command line, parted into QEMU's options and Lookaside's own. */
export class QemuLine {
  readonly entries: Entry[] = [];
  readonly ownWords: string[] = [];
  /** How the run will differ from QEMU's, a line for each. */
  readonly notes = new Set<string>();

  constructor(words: readonly string[], own: ReadonlyMap<string, OptionSpec>) {
    for (let next = 0; next < words.length;) {
      const word = words[next++];
      const [, dashes, typed] = /^(--?)(.+)$/s.exec(word) ?? [];
      if (typed === undefined) {
        this.entries.push({ name: "hda", value: word });
        continue;
      }
      const name = SYNONYMS.get(typed) ?? typed;
      const option = dashes === "--" && OWN_VALUES[name]?.(words[next] ?? "") ? undefined : QEMU_OPTIONS.get(name);
      if (option) {
        const value = option.value === undefined ? "" : words.at(next++);
        if (value === undefined) throw new InputError(`${word} needs a value: ${option.value}`);
        if (option.refusal) throw new InputError(`${word} is not supported: ${option.refusal}`);
        if (option.note && !["none", "null"].includes(value)) this.note(`-${name}`, option.note);
        this.entries.push({ name, value });
        continue;
      }
      const spec =
        dashes === "--" ? own.get(typed.split("=")[0]) : [...own.values()].find(({ short }) => short === typed);
      if (!spec) {
        const known = [
          ...[...QEMU_OPTIONS.keys()].map((each) => `-${each}`),
          ...[...own.keys()].map((each) => `--${each}`),
        ];
        throw new InputError(`unknown option ${word}${didYouMean(word, known) || "; see lookaside qemu -help"}`);
      }
      this.ownWords.push(word);
      if (takesValue(spec) && !typed.includes("=") && next < words.length) this.ownWords.push(words[next++]);
    }
  }

  has(name: string): boolean {
    return this.entries.some((entry) => entry.name === name);
  }

  list(name: string): string[] {
    return this.entries.filter((entry) => entry.name === name).map(({ value }) => value);
  }

  text(name: string): string | undefined {
    return this.list(name).at(-1);
  }

  /** Each use of an option that describes one thing, such as `-device`. */
  each(name: string, firstKey?: string): Properties[] {
    return this.list(name).map((value) => new Properties(`-${name}`, value, firstKey));
  }

  /** All uses of an option whose properties add up, such as `-machine`. */
  merged(name: string, firstKey: string): Properties {
    const named = this.list(name).map((value) => (/^[^=,]+(,|$)/.test(value) ? `${firstKey}=${value}` : value));
    return new Properties(`-${name}`, named.map((value) => value.replace(/(?<!,),$/, "")).join(","));
  }

  note(what: string, difference: string): void {
    this.notes.add(`${what}: ${difference}`);
  }
}
