import type { Placement } from "../asm/layout.js";
import { InputError } from "../common/errors.js";
import { type OptionSpecs, type OptionValues, parseInteger } from "../common/options.js";
import type { LoadOptions } from "../library/load.js";
import { standardError } from "../system/streams.js";

/** `readLoadOptions` also reads `--machine`, `--base` (the address of `.text`) and `--entry`, which its callers declare. */
export const SOURCE_OPTIONS: OptionSpecs = {
  "include-folder": { short: "I", value: "FOLDER", help: "look here too for included files" },
  defsym: { value: "NAME=VALUE", help: "define a symbol, or a WHILE constant" },
  define: { short: "D", value: "NAME[=TEXT]", help: "define a C macro for a .S file" },
  "32": { help: "x86: start in 32-bit code; default: from the source" },
  "64": { help: "x86: start in 64-bit code" },
  "section-start": {
    short: "T",
    value: "NAME=ADDRESS[@LOAD]",
    help: "place a section, and perhaps load it elsewhere: -Ttext=0xc0010000@0x40010000",
  },
};

/** How to load an image of any kind. The assembler's warnings go to standard error. */
export function readLoadOptions(options: OptionValues): LoadOptions {
  const entry = options.text("entry");
  return {
    machine: options.text("machine"),
    bits: options.has("32") ? 32 : options.has("64") ? 64 : undefined,
    includeFolders: options.list("include-folder"),
    symbols: new Map(options.list("defsym").map(parseSymbol)),
    macros: new Map(options.list("define").map(parseMacro)),
    placements: parsePlacements(options),
    base: options.address("base"),
    entry: entry === undefined ? undefined : (parseInteger(entry) ?? entry),
    onWarning: (text) => standardError.write(`${text}\n`),
  };
}

function parseSymbol(text: string): [string, bigint] {
  const [, name, sign, digits = ""] = /^([A-Za-z_.$][\w.$]*)=(-?)(.+)$/.exec(text) ?? [];
  // As in GNU as, a leading zero means octal.
  const value = parseInteger(digits.replace(/^0(?=\d)/, "0o"));
  if (value === undefined || value >> 64n) throw new InputError(`--defsym takes NAME=NUMBER, not "${text}"`);
  return [name, sign ? -value : value];
}

function parseMacro(text: string): [string, string] {
  const [, name, body = "1"] = /^([A-Za-z_]\w*(?:\([^)]*\))?)(?:=(.*))?$/.exec(text) ?? [];
  if (!name) throw new InputError(`-D takes NAME or NAME=TEXT, not "${text}"`);
  return [name, body];
}

function parsePlacements(options: OptionValues): Map<string, Placement> {
  const placements = new Map<string, Placement>();
  for (const text of options.list("section-start")) {
    const [, name, ...numbers] = /^([^=]+)=([^@]+)(?:@(.+))?$/.exec(text) ?? [];
    const [address, loadAddress] = [numbers[0] ?? "", numbers[1] ?? numbers[0] ?? ""].map(parseInteger);
    if (address === undefined || loadAddress === undefined) {
      throw new InputError(`--section-start takes NAME=ADDRESS or NAME=ADDRESS@LOAD, not "${text}"`);
    }
    placements.set(/^(text|rodata|data|bss)$/.test(name) ? `.${name}` : name, { address, loadAddress });
  }
  return placements;
}
