// The drives, ports and devices of QEMU's `virt` board.
import { InputError } from "../../common/errors.js";
import { FLASH_BANK_SIZE } from "../../devices/cfi-flash.js";
import { isElf } from "../../image/elf.js";
import { physicalEntry } from "../../image/image.js";
import { parseImage } from "../../library/load.js";
import type { LoadedFile, VirtioDevice } from "../../machines/setup.js";
import { openDisk } from "../../system/disk-file.js";
import { readInput } from "../../system/files.js";
import { byIndex, type Drive, driveOf } from "./drives.js";
import { globalsOf, lack, type Plan } from "./plan.js";
import { Properties, splitAtCommas } from "./properties.js";

export const VIRT_DEVICES = [
  "virtio-blk-device",
  "virtio-net-device",
  "virtio-rng-device",
  "virtio-serial-device",
  "virtconsole",
  "loader",
];

export function planVirt(plan: Plan): void {
  const { line, targets, routes, settings } = plan;
  const [serial, second] = line.list("serial");
  if (serial !== undefined) routes.set("serial0", targets.read("-serial", serial));
  else if (!line.has("nodefaults")) routes.set("serial0", targets.window());
  if (second !== undefined) line.note(`-serial ${second}`, "the board has one serial port");
  if (line.has("debugcon")) throw new InputError("-debugcon is for the pc board, not for virt");

  const semihosting = line.merged("semihosting-config", "enable");
  const chardev = semihosting.text("chardev");
  routes.set("semihosting", chardev === undefined ? ["console"] : targets.device(chardev)).set("errors", ["errors"]);
  if (semihosting.isOn("userspace")) line.note("-semihosting-config userspace=on", "User mode cannot use semihosting");
  const words = line
    .list("semihosting-config")
    .flatMap(splitAtCommas)
    .filter((part) => part.startsWith("arg="));
  if (words.length > 0) settings.programArguments = words.map((part) => part.slice("arg=".length)).join(" ");

  const flash = byIndex(plan.drives.filter(({ bus }) => bus === "pflash"));
  settings.bios = read(plan, line.text("bios") ?? flash[0]?.path);
  settings.dtb = read(plan, line.text("dtb"));
  settings.initrd = read(plan, line.text("initrd"));
  const variables = flash[1]?.path;
  if (variables !== undefined)
    addFile(plan, { name: variables, address: FLASH_BANK_SIZE, bytes: readInput(variables) });
  planDevices(plan);
}

function read({ inputs }: Plan, path: string | undefined): Uint8Array | undefined {
  if (path === undefined) return undefined;
  inputs.push(path);
  return readInput(path);
}

function addFile({ settings, inputs }: Plan, file: LoadedFile): void {
  inputs.push(file.name);
  settings.files = [...(settings.files ?? []), file];
}

function planDevices(plan: Plan): void {
  const { line, targets, routes, settings, inputs } = plan;
  const devices: VirtioDevice[] = [];
  const addDisk = ({ path, isRaw, readOnly }: Drive, transport?: number): void => {
    if (path === undefined) return;
    inputs.push(path);
    devices.push({ kind: "block", transport, image: openDisk(path, isRaw), readOnly });
  };
  const noPci = (what: string): void => line.note(what, "the PCI bus is empty, so this is a virtio-mmio device");
  const all = line.each("device", "driver");
  for (const device of all) {
    const name = device.required("driver");
    const [, kind, bus] = /^virtio-(blk|rng|serial)(?:-(device|pci))?$/.exec(name) ?? [];
    const number = /^virtio-mmio-bus\.(\d+)$/.exec(device.text("bus") ?? "")?.[1];
    const transport = number === undefined ? undefined : Number(number);
    if (kind !== undefined && bus !== "device") noPci(`-device ${name}`);
    if (kind === "blk") addDisk(driveOf(device, plan.drives), transport);
    else if (kind === "rng") devices.push({ kind: "entropy", transport });
    else if (name === "virtio-net-device") {
      line.note(`-device ${name}`, "the network card is connected to nothing");
      devices.push({ kind: "network", transport });
    } else if (kind === "serial") {
      const id = all.find((each) => each.text("driver") === "virtconsole")?.text("chardev");
      const route = id === undefined ? [] : targets.device(id);
      routes.set("virtio", route);
      const isTest = id !== undefined && targets.kindOf(id) === "testdev";
      devices.push({ kind: isTest ? "test" : "console", transport, hasInput: route.includes("console") });
    } else if (name === "loader") planLoader(plan, device);
    else if (name !== "virtconsole") {
      lack(plan, device);
      if (/^virtio-.*-device$/.test(name)) devices.push({ kind: "absent", transport });
    }
  }
  for (const drive of plan.drives.filter(({ bus }) => bus !== "none" && bus !== "pflash")) {
    if (drive.bus !== "virtio") throw new InputError(`the virt board has no ${drive.bus} drive for ${drive.path}`);
    noPci(`${drive.path}`);
    addDisk(drive);
  }
  if (devices.length > 0) settings.virtioDevices = devices;
  const isLegacy = new Properties("-global", globalsOf(line, "virtio-mmio")).isOn("force-legacy");
  if (isLegacy === false) settings.virtio = "modern";
}

/** QEMU's generic loader: a file or a value at an address, or where the core starts. */
function planLoader(plan: Plan, device: Properties): void {
  const { settings } = plan;
  const name = device.text("file");
  const address = device.number("addr");
  const starts = device.number("cpu-num") === 0;
  if (name === undefined) {
    if (address === undefined) throw new InputError("-device loader needs file= or addr=");
    if (device.text("data") === undefined) return void (starts && (settings.start = address));
    const bytes = new Uint8Array(BigUint64Array.of(BigInt(device.number("data") ?? 0)).buffer).slice(
      0,
      device.number("data-len", 8),
    );
    return addFile(plan, {
      name: "the value of -device loader",
      address,
      bytes: device.isOn("data-be") ? bytes.reverse() : bytes,
    });
  }
  const bytes = readInput(name);
  if (!isElf(bytes) || device.isOn("force-raw")) {
    addFile(plan, { name, address: address ?? 0, bytes });
    if (starts) settings.start = address ?? 0;
    return;
  }
  const image = parseImage(name, bytes);
  if (image.symbols.length > 0) settings.symbols = [...(settings.symbols ?? []), image];
  for (const segment of image.segments)
    addFile(plan, { name, address: Number(segment.physicalAddress), bytes: segment.bytes });
  if (starts) settings.start = Number(physicalEntry(image));
}
