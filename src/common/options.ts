import { InputError } from "./errors.js";

/** A command-line option of a command or of a board. */
export interface OptionSpec {
  readonly help: string;
  /** What the help calls its value, such as `FILE`. An option with neither this nor `choices` is a switch. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly short?: string;
}

/** Options by their names, without the dashes. */
export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

/** A whole number in decimal, or with `0x`, `0o` or `0b`. Underscores may group its digits. */
export function parseInteger(text: string): bigint | undefined {
  const digits = text.trim().replaceAll("_", "");
  return digits.length <= 80 && /^(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i.test(digits) ? BigInt(digits) : undefined;
}

/** The options that were given, with a reader for each kind of value. Of a repeated option, the last counts. */
export class OptionValues {
  constructor(private readonly values: ReadonlyMap<string, readonly string[]> = new Map()) {}

  get names(): string[] {
    return [...this.values.keys()];
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  list(name: string): readonly string[] {
    return this.values.get(name) ?? [];
  }

  text(name: string): string | undefined {
    return this.list(name).at(-1);
  }

  address(name: string): bigint | undefined {
    return this.read(name, "an address, such as 0x40010000", (text) => {
      const value = parseInteger(text);
      return value !== undefined && value < 1n << 64n ? value : undefined;
    });
  }

  /** A whole number, which may have an exponent: `5e9`. */
  count(name: string, most = Number.MAX_SAFE_INTEGER): number | undefined {
    const range = most < Number.MAX_SAFE_INTEGER ? ` from 0 to ${most}` : "";
    return this.read(name, `a whole number${range}`, (text) => {
      const value = /^\d+(\.\d+)?e\d+$/i.test(text) ? Number(text) : Number(parseInteger(text));
      return Number.isInteger(value) && value <= most ? value : undefined;
    });
  }

  seconds(name: string): number | undefined {
    return this.read(name, "a number of seconds above 0, such as 2.5", (text) => {
      const value = /^(\d+\.?\d*|\.\d+)(e-?\d+)?s?$/.test(text) ? parseFloat(text) : 0;
      return value > 0 ? value : undefined;
    });
  }

  /** In bytes. As in QEMU, a plain decimal number counts mebibytes. */
  size(name: string): number | undefined {
    return this.read(name, "a size, such as 128M or 1G", (text) => {
      const parts = /^(\d+(?:\.\d+)?)\s*(?:([kmg])(?:i?b)?)?$/i.exec(text);
      const unit = 1024 ** ("kmg".indexOf(parts?.[2]?.toLowerCase() ?? "m") + 1);
      const value = parts ? Number(parts[1]) * unit : Number(parseInteger(text));
      return Number.isSafeInteger(value) && value > 0 ? value : undefined;
    });
  }

  private read<Value>(name: string, wanted: string, parse: (text: string) => Value | undefined): Value | undefined {
    const text = this.text(name);
    const value = text === undefined ? undefined : parse(text);
    if (text !== undefined && value === undefined) throw new InputError(`--${name} takes ${wanted}, not "${text}"`);
    return value;
  }
}
