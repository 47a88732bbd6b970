// The drives, ports and devices of QEMU's `pc` board.
import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { hasMultibootHeader } from "../../image/formats.js";
import type { Image } from "../../image/image.js";
import { openDisk } from "../../system/disk-file.js";
import { readInput } from "../../system/files.js";
import { modulePath } from "../board-options.js";
import type { Target } from "../run-output.js";
import { byIndex, type Drive, driveOf } from "./drives.js";
import { globalsOf, lack, type Plan } from "./plan.js";
import { Properties, splitAtCommas } from "./properties.js";

export const PC_DEVICES = ["isa-debug-exit", "isa-debugcon", "isa-serial", "ide-hd", "ide-cd", "floppy", "VGA"];
/** The board has these anyway. */
const PRESENT = /^(VGA|isa-vga|isa-fdc|piix3-ide|i8042|pc-testdev)$/;
const OTHER_DISKS = /^(virtio-blk|nvme|usb-storage|scsi-(hd|cd))/;
const DEBUG_CONSOLE_PORT = 0xe9;
const MOST_SERIAL_PORTS = 4;

export function planPc(plan: Plan, image: Image | undefined): void {
  const { line, targets, routes, settings } = plan;
  const firmware = line.text("bios") ?? plan.drives.find(({ bus }) => bus === "pflash")?.path;
  if (firmware !== undefined) {
    throw new InputError(
      `the pc board has a BIOS of its own, and cannot run ${firmware}: leave it out to boot by BIOS`,
    );
  }
  if (line.has("dtb")) line.note("-dtb", "the pc board passes no device tree");
  const vga = line.text("vga") ?? "std";
  if (vga !== "std" && vga !== "none") line.note(`-vga ${vga}`, "the display is QEMU's standard VGA");

  const serial = line.list("serial").flatMap((value) => (value === "none" ? [] : [targets.read("-serial", value)]));
  const debugConsole = line.text("debugcon");
  const debugGlobals = new Properties("-global", globalsOf(line, "isa-debugcon"));
  if (debugConsole !== undefined) addDebugConsole(plan, debugGlobals, targets.read("-debugcon", debugConsole));
  const drives = plan.drives.filter(({ bus }) => bus !== "none");
  for (const device of line.each("device", "driver")) {
    const name = device.required("driver");
    if (name === "isa-debug-exit") {
      settings.exitPort = { base: device.number("iobase", 0xffff) ?? 0x501, size: device.number("iosize", 0x100) ?? 2 };
    } else if (name === "isa-debugcon") addDebugConsole(plan, device, targets.device(device.required("chardev")));
    else if (name === "isa-serial") serial.push(targets.device(device.required("chardev")));
    else if (/^(ide-(hd|cd|drive)|floppy)$/.test(name) || OTHER_DISKS.test(name)) {
      if (device.text("drive") !== undefined) drives.push(attach(device, driveOf(device, plan.drives)));
    } else if (!PRESENT.test(name)) lack(plan, device);
  }

  if (!line.has("serial") && !line.has("nodefaults")) serial.unshift(targets.window());
  if (serial.length > MOST_SERIAL_PORTS)
    throw new InputError(`the pc board has at most ${MOST_SERIAL_PORTS} serial ports`);
  serial.forEach((route, port) => routes.set(`serial${port}`, route));
  const input = serial.findIndex((route) => route.includes("console"));
  settings.serialPorts = { count: serial.length, input: input < 0 ? undefined : input };
  routes.set("screen", ["console"]);
  const hasWindow = !line.has("nographic") && !/^none\b/.test(line.text("display") ?? "") && vga !== "none";
  if (hasWindow) settings.screen = true;
  planDrives(plan, drives);
  planInitrd(plan, image);
}

function addDebugConsole({ line, routes }: Plan, device: Properties, route: readonly Target[]): void {
  const port = device.number("iobase", 0xffff) ?? DEBUG_CONSOLE_PORT;
  if (port === DEBUG_CONSOLE_PORT) routes.set("debug", route);
  else line.note(`isa-debugcon at ${hex(port)}`, `the only debug console is at port ${hex(DEBUG_CONSOLE_PORT)}`);
}

function attach(device: Properties, drive: Drive): Drive {
  const name = device.required("driver");
  const channel = /^ide\.([01])$/.exec(device.text("bus") ?? "")?.[1];
  const unit = device.number("unit", 1);
  const index = channel === undefined ? unit : 2 * Number(channel) + (unit ?? 0);
  return {
    ...drive,
    bus: name.startsWith("ide-") ? "ide" : name,
    index,
    isCdrom: drive.isCdrom || name.endsWith("-cd"),
  };
}

function planDrives({ line, settings, inputs }: Plan, all: readonly Drive[]): void {
  const open = (drive: Drive | undefined): ReturnType<typeof openDisk> | undefined => {
    if (drive?.path === undefined) return undefined;
    inputs.push(drive.path);
    return openDisk(drive.path, drive.isRaw);
  };
  const [floppy, ...floppies] = byIndex(all.filter(({ bus }) => bus === "floppy"));
  const others = all.filter(({ bus }) => bus !== "floppy" && bus !== "ide");
  for (const { path, bus } of others) line.note(`${path}`, `there is no ${bus} controller, so it is an ATA drive`);
  const ide = byIndex([
    ...all.filter(({ bus }) => bus === "ide"),
    ...others.map((drive) => ({ ...drive, index: undefined })),
  ]);
  const [cdrom, ...cdroms] = ide.filter((drive) => drive?.isCdrom && drive.path !== undefined);
  for (const drive of [...floppies, ...cdroms]) {
    if (drive?.path) line.note(drive.path, "there is one drive of its kind, and the guest runs without this");
  }
  if (cdrom && ide[2] !== cdrom) line.note(`${cdrom.path}`, "the CD-ROM is the second channel's master");
  settings.disks = ide.map((drive) => (drive?.isCdrom ? undefined : open(drive)));
  settings.cdrom = open(cdrom);
  settings.floppy = open(floppy);

  const boot = line.merged("boot", "order");
  const order = boot.text("once") ?? boot.text("order");
  if (order !== undefined && /[n-p]/.test(order)) line.note(`-boot ${order}`, "there is no network to boot from");
  settings.bootOrder = order?.replace(/[bn-p]/g, "") || undefined;
}

/** A Multiboot kernel takes a list of modules, each with its arguments. */
function planInitrd({ line, settings, inputs }: Plan, image: Image | undefined): void {
  const initrd = line.text("initrd");
  if (initrd === undefined) return;
  if (image && hasMultibootHeader(image.file)) {
    const strings = splitAtCommas(initrd).map((text) => text.trimStart());
    inputs.push(...strings.map(modulePath));
    settings.modules = strings.map((commandLine) => ({ commandLine, bytes: readInput(modulePath(commandLine)) }));
  } else {
    inputs.push(initrd);
    settings.initrd = readInput(initrd);
  }
}
