// What build scripts ask QEMU before they run it.
import manifest from "../../../package.json" with { type: "json" };
import { QEMU_BOARDS, QEMU_CPUS } from "./board.js";
import type { QemuLine } from "./line.js";
import { QEMU_OPTIONS } from "./options.js";
import { PC_DEVICES } from "./pc.js";
import { CHARACTER_DEVICES } from "./targets.js";
import { VIRT_DEVICES } from "./virt.js";

/** The release of QEMU whose boards ours follow. Scripts choose their options by it. */
const QEMU_VERSION = "7.2.0";

function help(): string[] {
  const rows = [...QEMU_OPTIONS].filter(([, option]) => option.help);
  return [
    "usage: lookaside qemu [QEMU's options] [disk image] [options of lookaside run]",
    "",
    "Runs a QEMU command line on Lookaside. These options take effect:",
    "",
    ...rows.map(([name, option]) => `${`-${name} ${option.value ?? ""}`.padEnd(34)}${option.help}`),
    `${"--qemu-status".padEnd(34)}exit as QEMU would, or with 120 plus Lookaside's status if that is 1, 4 or 5`,
    "",
    "Other options of QEMU are accepted, with a note if the guest may notice a difference.",
    "LOOKASIDE_OPTIONS holds further options. See also lookaside run --help.",
  ];
}

/** The lines that answer `-help`, `-version`, `-machine help` and the like. Undefined if the guest is to be run. */
export function answer(line: QemuLine): string[] | undefined {
  const asks = (name: string): boolean => line.list(name).some((value) => /(^|,)(help|\?)$/.test(value));
  if (line.has("help")) return help();
  if (line.has("version"))
    return [`QEMU emulator version ${QEMU_VERSION} (stood in for by Lookaside ${manifest.version})`];
  if (asks("machine")) return QEMU_BOARDS.map(({ name, description }) => `${name.padEnd(8)}${description}`);
  if (asks("cpu")) return Object.values(QEMU_CPUS).flat();
  if (asks("device")) return [...VIRT_DEVICES, ...PC_DEVICES].map((name) => `name "${name}"`);
  if (asks("chardev")) return CHARACTER_DEVICES;
  if (asks("accel")) return ["tcg"];
  return asks("display") ? ["none"] : undefined;
}
