import { printable } from "../common/printable.js";
import { TEST_DEVICE_EXIT } from "../devices/virtio/console.js";
import type { Emulator } from "../library/emulator.js";
import { standardError, standardOutput } from "../system/streams.js";
import { type Command, readCommandLine } from "./command.js";
import { answer } from "./qemu/answers.js";
import { QemuLine } from "./qemu/line.js";
import { translate } from "./qemu/translate.js";
import { command as run, runMachine } from "./run.js";

/** Added to a status that is Lookaside's own verdict, so that no script takes it for one of QEMU's. */
const VERDICT_STATUS = 120;
const GUEST_FAILED = 3;

const OWN = { operands: "", options: { ...run.options, QEMU: { "qemu-status": { help: "exit as QEMU would" } } } };

export const command: Command = {
  operands: "[arguments..]",
  options: {},
  takesRawWords: true,
  async run(words) {
    const specs = new Map(Object.values(OWN.options).flatMap((group) => Object.entries(group)));
    const line = new QemuLine([...words, ...(process.env.LOOKASIDE_OPTIONS?.match(/\S+/g) ?? [])], specs);
    const lines = answer(line);
    if (lines) {
      standardOutput.write(`${lines.join("\n")}\n`);
      return 0;
    }
    const { plan, options } = await translate(line, readCommandLine("qemu", OWN, line.ownWords).options);
    if (!options.has("quiet"))
      for (const note of line.notes) standardError.write(`lookaside: note: ${printable(note)}\n`);
    return runMachine(undefined, options, { ...plan, status: options.has("qemu-status") ? qemuStatus : undefined });
  },
};

function qemuStatus({ status, stop, name }: Emulator): number {
  if (status !== 0 && status !== GUEST_FAILED) return VERDICT_STATUS + status;
  if (stop?.code === undefined) return 0;
  // The exit port and the test device give twice the code, plus 1.
  const isDoubled = name === "x86" ? stop.message === undefined : stop.message === TEST_DEVICE_EXIT;
  return (isDoubled ? 2 * stop.code + 1 : stop.code) & 0xff;
}
