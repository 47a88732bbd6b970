// -drive, -blockdev and their short forms.
import { InputError } from "../../common/errors.js";
import type { Architecture } from "../../image/image.js";
import type { QemuLine } from "./line.js";
import { Properties } from "./properties.js";

export interface Drive {
  /** Absent for an empty drive. */
  readonly path: string | undefined;
  /** QEMU's `if`: `ide`, `floppy`, `virtio`, `pflash`, `none` and so on. */
  readonly bus: string;
  readonly index?: number;
  readonly id?: string;
  readonly isCdrom: boolean;
  readonly readOnly: boolean;
  /** Whether the file is to be taken as it is, whatever it begins with. */
  readonly isRaw: boolean;
}

const SHORT_FORMS: Readonly<Record<string, string | undefined>> = {
  hda: "index=0",
  hdb: "index=1",
  hdc: "index=2",
  hdd: "index=3",
  cdrom: "index=2,media=cdrom",
  fda: "if=floppy,index=0",
  pflash: "if=pflash",
};

export function readDrives(line: QemuLine, architecture: Architecture): Drive[] {
  const drives = line.entries.flatMap(({ name, value }) => {
    const rest = SHORT_FORMS[name];
    if (name !== "drive" && rest === undefined) return [];
    const text = name === "drive" ? value : `${rest},file=${value.replaceAll(",", ",,")}`;
    return readDrive(new Properties(`-${name}`, text), architecture === "arm" ? "virtio" : "ide");
  });
  return [...drives, ...readBlockNodes(line)];
}

function readDrive(properties: Properties, defaultBus: string): Drive {
  const path = (properties.text("file") ?? properties.text("file.filename"))?.replace(/^file:/, "") || undefined;
  if (path?.startsWith("fat:")) {
    throw new InputError(`${path} makes a folder into a disk, which Lookaside cannot; make an image with mtools`);
  }
  if (path !== undefined && /^(nbd|https?|ftps?|ssh|iscsi|json):/.test(path)) {
    throw new InputError(`${properties.option} takes only a local file, not ${path}`);
  }
  const [bus, unit] = [properties.number("bus", 31), properties.number("unit", 31)];
  const isCdrom = properties.text("media") === "cdrom";
  return {
    path,
    bus: properties.text("if") ?? defaultBus,
    index: properties.number("index", 31) ?? (unit === undefined && !bus ? undefined : 2 * (bus ?? 0) + (unit ?? 0)),
    id: properties.text("id"),
    isCdrom,
    readOnly: isCdrom || (properties.isOn("readonly") ?? properties.isOn("read-only") ?? false),
    isRaw: properties.text("format") === "raw",
  };
}

/** A node is a file, or a format over a node that came before it. */
function readBlockNodes(line: QemuLine): Drive[] {
  const nodes: Drive[] = [];
  if (line.list("blockdev").some((value) => value.startsWith("{")))
    throw new InputError("-blockdev does not take JSON");
  for (const node of line.each("blockdev", "driver")) {
    const below = nodes.find(({ id }) => id === node.text("file"));
    nodes.push({
      path: below?.path ?? node.text("file.filename") ?? node.required("filename"),
      bus: "none",
      id: node.required("node-name"),
      isCdrom: false,
      readOnly: node.isOn("read-only") ?? below?.readOnly ?? false,
      isRaw: ["raw", "file"].includes(node.required("driver")),
    });
  }
  return nodes;
}

/** The drive that a `-device` names. */
export function driveOf(device: Properties, drives: readonly Drive[]): Drive {
  const id = device.required("drive");
  const drive = drives.find((each) => each.id === id);
  if (!drive) throw new InputError(`-device ${device.text("driver")} needs a -drive with id=${id}`);
  return drive;
}

/** Gives each its own index, and then the lowest free ones to those that name none. */
export function byIndex(drives: readonly Drive[]): (Drive | undefined)[] {
  const places: (Drive | undefined)[] = [];
  for (const drive of [...drives].sort((a, b) => Number(a.index === undefined) - Number(b.index === undefined))) {
    let index = drive.index ?? 0;
    if (drive.index === undefined) while (places[index]) index++;
    const other = places[index];
    if (other) throw new InputError(`${other.path} and ${drive.path} are both given as drive ${index}`);
    places[index] = drive;
  }
  return Array.from(places);
}
