import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { deviceNode, readDeviceTree, writeDeviceTree } from "../../../src/image/device-tree.js";
import { rawImage } from "../../../src/image/image.js";
import {
  assemble,
  createMachine,
  type Emulator,
  InputError,
  type MachineOptions,
  parseImage,
} from "../../../src/index.js";
import { makeUImage } from "../../../tools/support/u-image.js";

const MIB = 1 << 20;
const kernel = rawImage("zImage", Uint8Array.of(0xfe, 0xff, 0xff, 0xea));
const boot = (options: MachineOptions) => createMachine({ machine: "arm", ...options });
const linkedAt = (address: number) => assemble("b .", { machine: "arm", base: address });

function treeAt(machine: Emulator, address: bigint) {
  const { root } = readDeviceTree("the tree", machine.physical.read(address, 0x8000));
  const bytes = (node: string, property: string) =>
    Buffer.from(root.children.get(node)!.properties[property] as Uint8Array);
  return {
    nodes: [...root.children.keys()],
    text: (node: string, property: string) => bytes(node, property).toString(),
    cells: (node: string, property: string) => bytes(node, property).toString("hex"),
  };
}

describe("a raw kernel", () => {
  it("starts with the registers, initrd and device tree that Linux expects", async () => {
    const machine = await boot({ image: kernel, memory: 512 * MIB, initrd: Uint8Array.of(1, 2, 3), append: "quiet é" });
    expect(["pc", "r0", "r1", "r2"].map((name) => machine.register(name))).toEqual([
      0x40010000n,
      0n,
      0xffffffffn,
      0x48001000n,
    ]);
    expect([...machine.physical.read(0x48000000, 3)]).toEqual([1, 2, 3]);
    const tree = treeAt(machine, machine.register("r2"));
    expect(tree.text("chosen", "bootargs")).toBe("quiet é\0");
    expect(tree.cells("chosen", "linux,initrd-start")).toBe("0000000048000000");
    expect(tree.cells("chosen", "linux,initrd-end")).toBe("0000000048000003");
    expect(tree.cells("memory@40000000", "reg")).toBe("00000000400000000000000020000000");
  });

  it("gets a tree that names no device but the board's", async () => {
    const machine = await boot({ image: kernel });
    const devices = treeAt(machine, machine.register("r2")).nodes.filter((name) => name.includes("@"));
    expect(devices.filter((name) => name.startsWith("virtio_mmio@"))).toHaveLength(32);
    expect(devices.filter((name) => !name.startsWith("virtio_mmio@")).sort()).toEqual([
      "flash@0",
      "intc@8000000",
      "memory@40000000",
      "pcie@10000000",
      "pl011@9000000",
      "pl031@9010000",
    ]);
  });

  it("gets the user's tree, with the true RAM in its own cell sizes", async () => {
    const children = {
      "memory@0": deviceNode({ reg: [0, 1] }),
      chosen: deviceNode({ bootargs: "mine" }),
      extra: deviceNode({}),
    };
    const root = deviceNode({ "#address-cells": [1], "#size-cells": [1] }, children);
    const machine = await boot({ image: kernel, dtb: writeDeviceTree({ root, reservations: new Uint8Array() }) });
    const tree = treeAt(machine, machine.register("r2"));
    expect(tree.nodes).toEqual(["chosen", "extra", "memory@40000000"]);
    expect(tree.cells("memory@40000000", "reg")).toBe("4000000008000000");
    expect(tree.text("chosen", "bootargs")).toBe("mine\0");
  });
});

it("starts a BIOS at 0, with the tree at the start of RAM and a kernel where U-Boot looks", async () => {
  const machine = await boot({ bios: kernel.file, image: kernel });
  expect(machine.run()).toEqual({ reason: "halt" });
  expect(machine.pc).toBe(0n);
  expect(treeAt(machine, 0x40000000n).nodes).toContain("psci");
  expect(machine.physical.read(0x40400000, 4)).toEqual(kernel.file);
});

it("gives an ELF image the tree only if it leaves the first megabyte free, as QEMU does", async () => {
  expect(treeAt(await boot({ image: await linkedAt(0x40100000) }), 0x40000000n).nodes).toContain("psci");
  expect([...(await boot({ image: await linkedAt(0x40010000) })).physical.read(0x40000000, 4)]).toEqual([0, 0, 0, 0]);
});

it("starts in Thumb state at an odd entry point", async () => {
  const image = await assemble(".thumb; .global _start; .thumb_func; _start: movs r0, #5; b .", { machine: "arm" });
  const machine = await boot({ image });
  expect([machine.run(), machine.register("r0")]).toEqual([{ reason: "halt" }, 5n]);
});

it.each<[string, () => Promise<MachineOptions>, RegExp]>([
  ["a segment outside memory", async () => ({ image: await linkedAt(0x20000000) }), /PA 0x20000000.*outside RAM/],
  ["a segment past the end of RAM", async () => ({ image: await linkedAt(0x50000000) }), /--memory/],
  [
    "an initrd that does not fit",
    async () => ({ image: kernel, memory: MIB, initrd: new Uint8Array(MIB) }),
    /the initrd.*--memory/,
  ],
  ["an image on top of the BIOS", async () => ({ image: await linkedAt(0), bios: kernel.file }), /overlaps the BIOS/],
  ["an empty BIOS", async () => ({ bios: new Uint8Array() }), /the BIOS has 0 bytes/],
  [
    "a device tree that is none",
    async () => ({ image: kernel, dtb: new Uint8Array(64) }),
    /--dtb is not a device tree/,
  ],
  [
    "half a uImage",
    async () => ({ image: rawImage("uImage", Uint8Array.of(0x27, 5, 0x19, 0x56)) }),
    /uImage that was cut short/,
  ],
])("refuses %s", async (_, options, message) => {
  const refusal = boot(await options()).then(() => "accepted");
  await expect(refusal).rejects.toThrow(InputError);
  await expect(refusal).rejects.toThrow(message);
});

it("refuses every truncation and corruption of a device tree, or reads it", () => {
  const root = deviceNode({ model: "x" }, { a: deviceNode({ reg: [1, 2] }, { b: deviceNode({}) }) });
  const blob = writeDeviceTree({ root, reservations: new Uint8Array(16).fill(1) });
  expect(writeDeviceTree(readDeviceTree("x", blob))).toEqual(blob);
  const outcomes = [...blob.keys()].flatMap((position) =>
    [blob.subarray(0, position), blob.map((byte, index) => (index === position ? ~byte : byte))].map((bytes) => {
      try {
        return readDeviceTree("x", bytes) && "read";
      } catch (error) {
        return (error as Error).name;
      }
    }),
  );
  expect(new Set(outcomes)).toEqual(new Set(["read", "InputError"]));
});

describe("a uImage", () => {
  const code = Uint8Array.of(0, 0, 0, 0, 0xfe, 0xff, 0xff, 0xea);

  it.each([
    [makeUImage(code, { address: 0x42000000, entry: 0x42000004 }), 0x42000004],
    [makeUImage(gzipSync(code), { entry: 0x40008004, compression: 1 }), 0x40008004],
    [makeUImage(code, { type: 14, entry: 4 }), 0x40010044],
  ])("%# starts where its header says, as Linux does", async (file, entry) => {
    const initrd = makeUImage(Uint8Array.of(1, 2), { type: 3 });
    const machine = await createMachine({ image: parseImage("uImage", file), initrd });
    expect([machine.pc, machine.physical.read(entry, 4), machine.register("r2")]).toEqual([
      BigInt(entry),
      code.subarray(4),
      0x44001000n,
    ]);
    expect([...machine.physical.read(0x44000000, 3)]).toEqual([1, 2, 0]);
  });

  it("lies whole where firmware looks for it", async () => {
    const file = makeUImage(code);
    const machine = await boot({ image: parseImage("uImage", file), bios: code });
    expect(machine.physical.read(0x40400000, file.length)).toEqual(file);
  });

  it.each([
    [{ architecture: 22 }, "for a CPU other than 32-bit ARM"],
    [{ type: 3 }, "give it with --initrd"],
    [{ compression: 3 }, "compressed with lzma"],
    [{ compression: 1 }, "cannot unpack"],
  ])("with %j is refused", (header, message) => {
    expect(() => parseImage("uImage", makeUImage(code, header))).toThrow(message);
  });
});

it.each([
  [0x40000000, 0x44000000n],
  [0x40200000, 0x40000000n],
])("gives a raw binary at %i its device tree in r2", async (base, tree) => {
  const machine = await boot({ image: parseImage("kernel.bin", kernel.file, { base }) });
  expect(machine.register("r2")).toBe(tree);
  expect(treeAt(machine, tree).nodes).toContain("memory@40000000");
});

it.each([
  ["AArch64", [0x14000002, 0, 0xd65f03c0]],
  ["RISC-V", [0xf1402573, ...Array<number>(9).fill(0x80820141)]],
])("refuses raw %s code by name", async (name, words) => {
  await expect(boot({ bios: new Uint8Array(Uint32Array.from(words).buffer) })).rejects.toThrow(`holds ${name} code`);
});
