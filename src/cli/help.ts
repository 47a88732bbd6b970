import yargs, { type Argv } from "yargs";
import manifest from "../../package.json" with { type: "json" };
import { type Command, takesValue } from "./command.js";
import { COMMANDS } from "./commands.js";
import { standardOutput } from "../system/streams.js";

/** A method of yargs that its type declarations lack. */
interface UsageConfigurable {
  usageConfiguration(settings: { "hide-types": boolean }): void;
}

function describe(parser: Argv, command: Command): Argv {
  for (const [heading, specs] of Object.entries(command.options)) {
    for (const [name, spec] of Object.entries(specs)) {
      const value = spec.choices?.join("|") ?? spec.value;
      const description = value ? `${value}: ${spec.help}` : spec.help;
      const type = takesValue(spec) ? "string" : "boolean";
      parser.option(name, { group: `${heading}:`, description, type, alias: spec.short });
    }
  }
  for (const [args, purpose] of command.examples ?? []) parser.example(`lookaside ${args}`, purpose);
  return parser.version(false);
}

/** Answers `--help`, `--version` and the shell's requests for completion. */
export async function printHelp(args: string[]): Promise<void> {
  const parser = yargs()
    .scriptName("lookaside")
    .usage(`${manifest.description}.\n\nlookaside <command> [options]`)
    .locale("en")
    .parserConfiguration({ "camel-case-expansion": false })
    .version(manifest.version)
    .alias("help", "h")
    .wrap(Math.min(process.stdout.columns || 100, 120));
  (parser as Argv & UsageConfigurable).usageConfiguration({ "hide-types": true });
  for (const { name, summary, load } of COMMANDS) {
    const { command } = await load();
    parser.command(`${name} ${command.operands}`.trim(), summary, (inner) => describe(inner, command));
  }
  parser.completion("completion", "Print a completion script for bash or zsh");
  await parser.parseAsync(args, {}, (_error, _values, output) => standardOutput.write(`${output}\n`));
}
