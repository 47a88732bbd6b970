import type { Channel } from "../common/console.js";
import type { OptionValues } from "../common/options.js";
import type { Emulator } from "../library/emulator.js";
import { jsonText } from "../report/json.js";
import { checkOutput, writeOutput } from "../system/output-file.js";
import { standardError, standardOutput } from "../system/streams.js";
import type { Command } from "./command.js";
import { GDB_OPTIONS, inputFiles, MACHINE_OPTIONS, type Prepared, withMachine } from "./machine-options.js";
import { RunOutput, type Target } from "./run-output.js";
import { Session } from "./session.js";
import { readTopics, trace } from "./trace.js";

export const command: Command = {
  operands: "[image]",
  options: {
    ...MACHINE_OPTIONS,
    Debugging: GDB_OPTIONS,
    Output: {
      json: { value: "FILE", help: "also write the report as JSON; - for standard output" },
      trace: { value: "TOPICS", help: "print events as they happen: instructions, exceptions, mmu or all" },
      stats: { help: "print where the host's time went, and how often each shortcut was taken" },
      "print-ir": { value: "ADDRESS", help: "print the IR of the region at this address or symbol when the run ends" },
      verbose: { short: "v", help: "report everything: all findings, invalidations and registers" },
      quiet: { short: "q", help: "print no report if there is no finding and the status is 0" },
    },
  },
  examples: [
    ["run kernel.elf", "report every access that a TLB could get wrong"],
    ["run snippet.s --tlb sticky", "assemble, and run as unlucky hardware would"],
    ["run zImage --initrd initrd.gz --symbols System.map", "boot Linux"],
  ],
  run: (operands, options) => runMachine(operands.at(0), options),
};

export interface RunPlan extends Prepared {
  /** Where each channel goes. One that is not listed is dropped. */
  readonly routes?: ReadonlyMap<Channel, readonly Target[]>;
  readonly status?: (emulator: Emulator) => number;
}

/** Runs a machine to its end, reports, and gives the exit status. */
export async function runMachine(path: string | undefined, options: OptionValues, plan: RunPlan = {}): Promise<number> {
  const limits = { maxInstructions: options.count("max-instructions"), timeout: options.seconds("timeout") };
  const topics = readTopics(options.list("trace"));
  const json = options.text("json");
  const inputs = [...(path === undefined ? [] : [path]), ...(plan.inputs ?? []), ...inputFiles(options)];
  if (json !== undefined && json !== "-") checkOutput(json, inputs);
  return withMachine(
    path,
    options,
    async (emulator) => {
      // With `--json -` standard output holds the JSON alone.
      const output = new RunOutput(json === "-" ? standardError : standardOutput);
      output.route(emulator.board.console, plan.routes, inputs);
      trace(emulator, topics, (line) => output.line(line));
      if (options.has("gdb")) await (await import("./gdb.js")).serveGdb(emulator, options, output);
      const inspects = options.has("stats") || options.has("print-ir");
      const inspect = inspects ? (await import("../library/internals.js")).inspector(emulator, options) : undefined;
      await new Session(emulator, output, limits).run();
      // The report replays parts of the run, which must not be counted.
      const internals = inspect?.() ?? "";

      const { status } = emulator;
      if (!options.has("quiet") || status !== 0 || emulator.findings.some(({ suppressed }) => !suppressed)) {
        const text = emulator.reportText({ colour: standardError.hasColour, verbose: options.has("verbose") });
        standardError.write(output.guestBytes > 0 && standardError.isTerminal ? `\n${text}` : text);
      }
      standardError.write(internals);
      if (json === "-") standardOutput.write(jsonText(emulator.report()));
      else if (json !== undefined) writeOutput(json, jsonText(emulator.report()));
      output.check();
      return plan.status?.(emulator) ?? status;
    },
    plan,
  );
}
