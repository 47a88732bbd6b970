import { parseArgs } from "node:util";
import { InputError } from "../common/errors.js";
import { type OptionSpec, type OptionSpecs, OptionValues } from "../common/options.js";
import { didYouMean } from "../common/suggest.js";

/** What each command's file exports as `command`. */
export interface Command {
  /** Its operands: `<image>` is required, `[image]` optional and `[path..]` any number. */
  readonly operands: string;
  /** Its options, under the headings of its help. */
  readonly options: Readonly<Record<string, OptionSpecs>>;
  /** Arguments after `lookaside`, each with what it does. */
  readonly examples?: readonly (readonly [string, string])[];
  /** Set if it reads its arguments itself, and gets them all as operands. */
  readonly takesRawWords?: boolean;
  /** Returns the exit status. An `InputError` becomes one message and status 2. */
  run(operands: string[], options: OptionValues): Promise<number> | number;
}

export interface CommandLine {
  readonly operands: string[];
  readonly options: OptionValues;
}

export function takesValue({ value, choices }: OptionSpec): boolean {
  return value !== undefined || choices !== undefined;
}

/** Reads a command's arguments. Loading yargs takes longer than a small run, so it only writes the help. */
export function readCommandLine(
  name: string,
  command: Pick<Command, "operands" | "options">,
  args: string[],
): CommandLine {
  const specs = new Map(Object.values(command.options).flatMap((group) => Object.entries(group)));
  specs.set("help", { help: "", short: "h" });
  const config = [...specs].map(([option, spec]) => {
    return [option, { type: takesValue(spec) ? "string" : "boolean", ...(spec.short && { short: spec.short }) }];
  });
  const { tokens } = parseArgs({ args, options: Object.fromEntries(config), strict: false, tokens: true });

  const operands: string[] = [];
  const values = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind === "positional") operands.push(token.value);
    if (token.kind !== "option") continue;
    const spec = specs.get(token.name);
    if (!spec) {
      const typed = args[token.index].replace(/=.*/s, "");
      const known = [...specs.keys()].map((option) => `--${option}`);
      throw new InputError(`unknown option ${typed}${didYouMean(typed, known) || `; see lookaside ${name} --help`}`);
    }
    // In `--json --strict` the value was forgotten.
    const forgotten = !token.inlineValue && token.value?.startsWith("--") && specs.has(token.value.slice(2));
    checkValue(token.rawName, spec, forgotten ? undefined : token.value);
    values.set(token.name, [...(values.get(token.name) ?? []), token.value ?? ""]);
  }
  if (!values.has("help")) checkOperands(name, command, operands);
  return { operands, options: new OptionValues(values) };
}

function checkValue(option: string, spec: OptionSpec, value: string | undefined): void {
  const choices = spec.choices?.join(", ");
  if (!takesValue(spec)) {
    if (value !== undefined) throw new InputError(`${option} takes no value`);
  } else if (value === undefined) {
    throw new InputError(`${option} needs a value: ${choices ?? spec.value}`);
  } else if (spec.choices && !spec.choices.includes(value)) {
    throw new InputError(`${option} takes one of ${choices}, not "${value}"`);
  }
}

function checkOperands(name: string, command: Pick<Command, "operands">, operands: string[]): void {
  const wanted = command.operands.split(" ").filter(Boolean);
  const usage = `usage: lookaside ${name} ${command.operands} [options]`;
  const missing = wanted.at(operands.length);
  if (missing?.startsWith("<")) throw new InputError(`${missing} is missing; ${usage}`);
  if (operands.length > wanted.length && !command.operands.includes("..")) {
    throw new InputError(`unexpected argument "${operands[wanted.length]}"; ${usage}`);
  }
}
