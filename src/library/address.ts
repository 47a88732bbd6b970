import { InputError } from "../common/errors.js";
import { parseInteger } from "../common/options.js";
import { didYouMean } from "../common/suggest.js";
import type { Names } from "../image/names.js";

/** A number, or text: `0x40010000`, `remap`, `remap+0x10` or `vm.c:29`. */
export type Address = bigint | number | string;

export function resolveAddress(names: Names, address: Address): bigint {
  const value = typeof address === "string" ? resolveText(names, address.trim()) : address;
  const isWhole = typeof value === "bigint" || Number.isSafeInteger(value);
  if (!isWhole || value < 0 || value >= 2n ** 64n) throw new InputError(`${address} is not an address`);
  return BigInt(value);
}

function resolveText(names: Names, text: string): bigint {
  const direct = parseInteger(text) ?? names.addressOf(text);
  if (direct !== undefined) return direct;
  const [, file, line] = /^(.+):(\d+)$/.exec(text) ?? [];
  if (file) {
    const address = names.addressOfLine(file, Number(line));
    if (address === undefined) throw new InputError(`no code is known for ${text}`);
    return address;
  }
  const [, symbol = text, sign, digits = "0"] = /^([^\s+-]+)\s*([+-])\s*(\d\w*)$/.exec(text) ?? [];
  const [base, offset] = [names.addressOf(symbol), parseInteger(digits)];
  if (base === undefined) throw new InputError(`there is no symbol "${symbol}"${didYouMean(symbol, names.list())}`);
  if (offset === undefined) throw new InputError(`${text} is not an address`);
  return sign === "-" ? base - offset : base + offset;
}
