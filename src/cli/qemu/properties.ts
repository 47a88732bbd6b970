// QEMU's `name,key=value,...` syntax, in which two commas stand for one.
import { InputError } from "../../common/errors.js";
import { parseInteger } from "../../common/options.js";

export function splitAtCommas(text: string): string[] {
  const parts = [""];
  for (const [piece] of text.matchAll(/,,|,|[^,]+/g)) {
    if (piece === ",") parts.push("");
    else parts[parts.length - 1] += piece === ",," ? "," : piece;
  }
  return parts.filter((part) => part !== "");
}

/** The value of one option. Of a repeated key, the last counts. */
export class Properties {
  private readonly values = new Map<string, string>();

  /** A first word with no `=` is the value of `firstKey`. Any other is a switch that is on. */
  constructor(
    /** With its dash, for messages. */
    readonly option: string,
    text: string,
    firstKey?: string,
  ) {
    splitAtCommas(text).forEach((part, index) => {
      const [, key, value] = /^([^=]*)=(.*)$/s.exec(part) ?? [];
      if (value !== undefined) this.values.set(key.replaceAll("_", "-"), value);
      else if (index === 0 && firstKey !== undefined) this.values.set(firstKey, part);
      else this.values.set(part, "on");
    });
  }

  get keys(): string[] {
    return [...this.values.keys()];
  }

  text(key: string): string | undefined {
    return this.values.get(key);
  }

  required(key: string): string {
    const value = this.values.get(key);
    if (value === undefined) throw new InputError(`${this.option} needs ${key}=`);
    return value;
  }

  isOn(key: string): boolean | undefined {
    return this.read(key, "on or off", (text) =>
      /^(on|yes|true|y)$/.test(text) ? true : /^(off|no|false|n)$/.test(text) ? false : undefined,
    );
  }

  number(key: string, most = Number.MAX_SAFE_INTEGER): number | undefined {
    return this.read(key, most < Number.MAX_SAFE_INTEGER ? `a number from 0 to ${most}` : "a number", (text) => {
      const value = parseInteger(text);
      return value !== undefined && value <= most ? Number(value) : undefined;
    });
  }

  private read<Value>(key: string, wanted: string, parse: (text: string) => Value | undefined): Value | undefined {
    const text = this.values.get(key);
    const value = text === undefined ? undefined : parse(text);
    if (text !== undefined && value === undefined) {
      throw new InputError(`${this.option}: ${key} takes ${wanted}, not "${text}"`);
    }
    return value;
  }
}
