import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Random } from "../../../src/common/random.js";
import { type DeviceNode, readDeviceTree } from "../../../src/image/device-tree.js";
import { createMachine } from "../../../src/index.js";
import { openDisk } from "../../../src/system/disk-file.js";
import { randomBytes } from "../../../tools/fuzz/mutate.js";
import { QEMU_VIRT, U_BOOT } from "../../../tools/support/debian.js";
import { lookaside } from "../../support/program.js";
import { scratchFolder } from "../../support/scratch.js";

const scratch = scratchFolder();
const run = (program: string, args: string[], input = "") =>
  execFileSync(program, args, { input, encoding: "utf8", timeout: 100_000, stdio: "pipe" });

/** Noise, zeros and text, so that a qcow2 image has clusters of every kind. */
const contents = Buffer.concat([
  randomBytes(new Random(1), 100_000),
  Buffer.alloc(200_000),
  Buffer.alloc(224_288, "text"),
]);
const disk = scratch("disk.img", contents);

function flatten(node: DeviceNode, path = ""): [string, string][] {
  return [
    ...Object.entries(node.properties).map(([name, value]): [string, string] => [
      `${path}:${name}`,
      Buffer.from(value as Uint8Array).toString("hex"),
    ]),
    ...[...node.children].flatMap(([name, child]) => flatten(child, `${path}/${name}`)),
  ];
}

test.each([
  [true, 2],
  [false, 3],
] as const)(
  "with highmem %s and GICv%i the device tree is QEMU's, less the devices that the board lacks",
  async (highMemory, gic) => {
    run("qemu-system-arm", [
      ...QEMU_VIRT,
      "-M",
      `highmem=${highMemory ? "on" : "off"},gic-version=${gic},dumpdtb=${scratch("qemu.dtb")}`,
    ]);
    const theirs = readFileSync(scratch("qemu.dtb"));
    const ours = (await createMachine({ machine: "arm", highMemory, gic, files: [] })).physical.read(
      0x40000000,
      1 << 20,
    );
    const lacking = /platform-bus|fw-cfg|gpio-keys|pl061|v2m|its@|msi-map|-seed/;
    const properties = (file: Uint8Array) =>
      Object.fromEntries(flatten(readDeviceTree("the tree", file).root).filter(([path]) => !lacking.test(path)));
    expect(properties(ours)).toEqual(properties(theirs));
    expect(Buffer.from(ours).readUInt32BE(4)).toBe(theirs.readUInt32BE(4));
  },
);

test.each(["true", "false"])(
  "U-Boot reads and writes a disk, and scans PCI, as on QEMU with force-legacy=%s",
  (isLegacy) => {
    const commands = [
      "virtio info",
      "virtio read 41000000 0 400",
      "crc32 41000000 80000",
      "virtio write 41000000 3f0 8",
      "virtio read 42000000 3e0 20",
      "crc32 42000000 4000",
      "pci",
      "poweroff",
    ];
    const input = `x\r${commands.map((command) => `        ${command}\r`).join("")}`;
    const args = [
      ...QEMU_VIRT,
      "-bios",
      U_BOOT,
      "-global",
      `virtio-mmio.force-legacy=${isLegacy}`,
      "-drive",
      `if=none,id=d,format=raw,snapshot=on,file=${disk}`,
      "-device",
      "virtio-blk-device,drive=d",
    ];
    const answers = (output: string) => output.slice(output.indexOf("virtio info")).replace(/=> +/g, "").trim();
    const { status, stdout } = lookaside(["qemu", ...args, "--suppress", "programs/u-boot.suppress"], { input });
    expect(stdout).toContain("8 blocks written: OK");
    expect(answers(stdout)).toBe(answers(run("qemu-system-arm", args, input)));
    expect([status, readFileSync(disk).equals(contents)]).toEqual([0, true]);
  },
);

test.each(["-o compat=0.10", "-c", "-c -o cluster_size=512", "-o cluster_size=2M", "-o preallocation=metadata"])(
  "a qcow2 image from qemu-img convert %s holds the same disk",
  (options) => {
    run("qemu-img", ["convert", "-O", "qcow2", ...options.split(" "), disk, scratch("disk.qcow2")]);
    const image = openDisk(scratch("disk.qcow2"));
    const bytes = Buffer.alloc(image.size, 1);
    for (let offset = 0; offset < bytes.length; offset += 70_001)
      image.read(offset, bytes.subarray(offset, offset + 70_001));
    expect(bytes.equals(contents)).toBe(true);
  },
);
