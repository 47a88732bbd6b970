// From a QEMU command line to a run of Lookaside.
import { existsSync } from "node:fs";
import { InputError } from "../../common/errors.js";
import { OptionValues } from "../../common/options.js";
import { otherInstructionSet } from "../../image/formats.js";
import type { Architecture, Image } from "../../image/image.js";
import { hasDrive } from "../../library/create.js";
import { BOARDS } from "../../machines/boards.js";
import { readInput } from "../../system/files.js";
import { readImage } from "../machine-options.js";
import { namedArchitectures, readBoard } from "./board.js";
import { readDrives } from "./drives.js";
import type { QemuLine } from "./line.js";
import { planPc } from "./pc.js";
import type { Plan } from "./plan.js";
import { Targets } from "./targets.js";
import { planVirt } from "./virt.js";

/** QEMU's log items, each with the nearest topic of `--trace`. */
const LOG_ITEMS = { int: "exceptions", in_asm: "instructions", exec: "instructions", mmu: "mmu" };
const GLOBALS = /^(driver=)?(virtio-mmio|isa-debugcon)\b/;

/** `own` holds Lookaside's options, which win over QEMU's. They come back with what QEMU's add to them. */
export async function translate(line: QemuLine, own: OptionValues): Promise<{ plan: Plan; options: OptionValues }> {
  const machine = line.merged("machine", "type");
  for (const [key, name] of [["kernel"], ["initrd"], ["append"], ["dtb"], ["firmware", "bios"]]) {
    const value = machine.text(key);
    if (value !== undefined) line.entries.push({ name: name ?? key, value });
  }
  const values = new Map(own.names.map((name) => [name, own.list(name)]));
  const named = namedArchitectures(line);
  if (named.length === 1 && !values.has("machine")) values.set("machine", named);
  const port = gdbPort(line);
  if (port !== undefined && !values.has("gdb")) values.set("gdb", [port]);
  const options = new OptionValues(values);

  const kernel = line.text("kernel");
  if (kernel !== undefined) checkKernel(kernel);
  const image = await readImage(kernel, options);
  const chosen = BOARDS.find(({ name }) => name === options.text("machine"));
  const architecture = chosen?.architecture ?? chooseArchitecture(line, named, image);
  const isArm = architecture !== "x86";
  const plan: Plan = {
    line,
    drives: readDrives(line, architecture),
    targets: new Targets(line),
    routes: new Map(),
    inputs: kernel === undefined ? [] : [kernel],
    settings: { ...readBoard(line, architecture), machine: architecture, image, append: line.text("append") },
  };
  if (isArm) planVirt(plan);
  else planPc(plan, image);
  noteTheRest(line);
  const { bios, files, ...settings } = plan.settings;
  if (
    !image &&
    !bios &&
    !files &&
    !hasDrive(settings) &&
    !["disk", "cdrom", "floppy", "bios"].some((name) => options.has(name))
  ) {
    throw new InputError(`there is nothing to run; give -kernel FILE, or ${isArm ? "-bios FILE" : "a disk"}`);
  }
  return { plan, options };
}

function chooseArchitecture(line: QemuLine, named: readonly Architecture[], image: Image | undefined): Architecture {
  if (image?.architecture) return named.includes(image.architecture) ? image.architecture : named[0];
  const firmware = line.text("bios");
  const code = firmware === undefined ? image?.file : readInput(firmware);
  return named[0] === "arm" && code && otherInstructionSet(code) === "AArch64" ? "arm64" : named[0];
}

/** In QEMU's words, which scripts look for. */
function checkKernel(path: string): void {
  if (!existsSync(path)) throw new InputError(`could not load kernel '${path}': no such file or directory`);
}

/** The port on which to wait for GDB, if the run is to wait. */
function gdbPort(line: QemuLine): string | undefined {
  const target = line.text("gdb") ?? (line.has("s") ? "tcp::1234" : "none");
  if (target === "none") {
    if (line.has("S")) line.note("-S", "with no -s or -gdb nothing could start the guest, so it starts at once");
    return undefined;
  }
  if (!line.has("S")) {
    line.note(line.has("gdb") ? "-gdb" : "-s", "GDB cannot join a run that has started; add -S to wait for it");
    return undefined;
  }
  const [, host, port] = /^tcp:([^,]*):(\d+)(,|$)/.exec(target) ?? [];
  if (port === undefined) throw new InputError(`-gdb takes tcp::PORT, not "${target}"`);
  if (!["", "localhost", "127.0.0.1"].includes(host)) line.note(`-gdb ${target}`, "GDB is served on 127.0.0.1 only");
  return port;
}

function noteTheRest(line: QemuLine): void {
  for (const name of ["nic", "net"]) {
    if (line.list(name).some((value) => value !== "none")) {
      line.note(`-${name}`, "there is no network card, and the guest runs without it");
    }
  }
  if (line.text("display")?.startsWith("vnc")) line.note("-display vnc", "there is no remote display");
  const monitor = line.text("monitor") ?? "none";
  if (!/^(none|null|vc|\/dev\/null)\b/.test(monitor)) {
    line.note(`-monitor ${monitor}`, "there is no monitor; lookaside debug shows registers, memory and mappings");
  }
  if (line.merged("rtc", "base").text("base")?.match(/^\d/)) {
    line.note("-rtc base", "the clock starts at a fixed time, so that runs repeat");
  }
  const items = line.list("d").flatMap((value) => value.split(","));
  for (const [item, topic] of Object.entries(LOG_ITEMS)) {
    if (items.includes(item)) line.note(`-d ${item}`, `QEMU's log is not written; --trace ${topic} prints the like`);
  }
  for (const text of line.list("global")) if (!GLOBALS.test(text)) line.note(`-global ${text}`, "this has no effect");
}
