import { jsonText } from "../report/json.js";
import { checkOutput, writeOutput } from "../system/output-file.js";
import { standardError, standardOutput } from "../system/streams.js";
import type { Command } from "./command.js";
import { GDB_OPTIONS, inputFiles, MACHINE_OPTIONS, withMachine } from "./machine-options.js";
import { RunOutput } from "./run-output.js";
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
      verbose: { short: "v", help: "report everything: all findings, invalidations and registers" },
      quiet: { short: "q", help: "print no report if there is no finding and the status is 0" },
    },
  },
  examples: [
    ["run kernel.elf", "report every access that a TLB could get wrong"],
    ["run snippet.s --tlb sticky", "assemble, and run as unlucky hardware would"],
    ["run zImage --initrd initrd.gz --symbols System.map", "boot Linux"],
  ],
  async run(operands, options) {
    const limits = { maxInstructions: options.count("max-instructions"), timeout: options.seconds("timeout") };
    const topics = readTopics(options.list("trace"));
    const json = options.text("json");
    if (json !== undefined && json !== "-") checkOutput(json, [...operands, ...inputFiles(options)]);
    return withMachine(operands.at(0), options, async (emulator) => {
      // With `--json -` standard output holds the JSON alone.
      const output = new RunOutput(json === "-" ? standardError : standardOutput);
      trace(emulator, topics, (line) => output.line(line));
      if (options.has("gdb")) await (await import("./gdb.js")).serveGdb(emulator, options, output);
      await new Session(emulator, output, limits).run();

      const { status } = emulator;
      if (!options.has("quiet") || status !== 0 || emulator.findings.some(({ suppressed }) => !suppressed)) {
        const text = emulator.reportText({ colour: standardError.hasColour, verbose: options.has("verbose") });
        standardError.write(output.guestBytes > 0 && standardError.isTerminal ? `\n${text}` : text);
      }
      if (json === "-") standardOutput.write(jsonText(emulator.report()));
      else if (json !== undefined) writeOutput(json, jsonText(emulator.report()));
      return status;
    });
  },
};
