import type { Channel } from "../../common/console.js";
import type { Image } from "../../image/image.js";
import type { MachineOptions } from "../../library/create.js";
import type { Target } from "../run-output.js";
import type { Properties } from "./properties.js";
import type { Drive } from "./drives.js";
import type { QemuLine } from "./line.js";
import type { Targets } from "./targets.js";

/** A run that is being put together from a command line. */
export interface Plan {
  readonly line: QemuLine;
  readonly drives: readonly Drive[];
  readonly targets: Targets;
  /** What has no route is dropped. */
  readonly routes: Map<Channel, readonly Target[]>;
  /** The files that are read, which no output may overwrite. */
  readonly inputs: string[];
  readonly settings: { -readonly [Key in keyof MachineOptions]: MachineOptions[Key] } & { image?: Image };
}

const KINDS: readonly (readonly [RegExp, string])[] = [
  [/^(e1000|rtl8139|ne2k|pcnet|i8255|vmxnet|igb|tulip)|-net\b/, "network card"],
  [/usb|[uoex]hci(?<!ahci)/, "USB controller"],
  [/^(ac97|sb16|es1370|adlib|gus|cs4231)|hda|sound/i, "sound card"],
  [/vga|gpu|ramfb|display|qxl/i, "such display"],
  [/keyboard|mouse|tablet/, "such input device"],
];

/** Notes a device that the guest will not find. */
export function lack({ line }: Plan, device: Properties): void {
  const name = device.required("driver");
  const kind = KINDS.find(([pattern]) => pattern.test(name))?.[1] ?? "such device";
  line.note(`-device ${name}`, `there is no ${kind}, and the guest runs without it`);
}

/** The properties that `-global` gives one kind of device, in either of its spellings. */
export function globalsOf(line: QemuLine, driver: string): string {
  return line
    .list("global")
    .map((text) => text.replace(/^driver=([^,]+),property=([^,]+),value=/, "$1.$2="))
    .filter((text) => text.startsWith(`${driver}.`))
    .map((text) => text.slice(driver.length + 1))
    .join(",");
}
