// Disk images, uImages, virtio's rings and QEMU's command lines.
import { gzipSync } from "node:zlib";
import { QemuLine } from "../../src/cli/qemu/line.js";
import { translate } from "../../src/cli/qemu/translate.js";
import { OptionValues } from "../../src/common/options.js";
import { diskImageOf } from "../../src/devices/disk.js";
import { assemble, createMachine, parseImage } from "../../src/index.js";
import { readQcow2 } from "../../src/system/qcow2.js";
import { sampleQcow2 } from "../support/qcow2.js";
import { makeUImage } from "../support/u-image.js";
import { NEXT, RINGS, VirtioDriver, WRITE } from "../support/virtio-driver.js";
import type { Target } from "./campaign.js";
import { edgeWord, mutateBytes, textMutator } from "./mutate.js";

/** `FILE` stands for a file of the project. Translating a line writes nothing. */
const QEMU_LINES = [
  "-M virt,highmem=off,gic-version=2 -cpu cortex-a7 -m size=1G -smp cores=2 -bios FILE -nographic -s -S",
  "-machine virt -device loader,addr=0x40000000,data=0x12,data-len=4 -device loader,file=FILE,addr=0x41000000,cpu-num=0",
  "-M virt -bios FILE -drive if=none,id=d,file=FILE,readonly=on -device virtio-blk-device,drive=d,bus=virtio-mmio-bus.3",
  "-M virt -pflash FILE -chardev testdev,id=c -device virtio-serial-device -device virtconsole,chardev=c -serial mon:stdio",
  "-drive file=FILE,index=1,media=disk,format=raw -cdrom FILE -boot order=dc -device isa-debug-exit,iobase=0xf4,iosize=4",
  "-blockdev file,node-name=f,filename=FILE -device ide-hd,drive=f,bus=ide.1,unit=1 -debugcon stdio -serial pty -gdb tcp::1",
];

export const BOARD_TARGETS: readonly Target[] = [
  {
    name: "qcow2",
    inputs: 100_000,
    prepare() {
      const seed = sampleQcow2();
      return (random, keep) => {
        const [start, end] = random.pick([
          [0, 104],
          [512, 520],
          [1024, 1056],
          [2048, 2064],
        ]);
        const file = keep(mutateBytes(random, seed, start, end));
        const disk = readQcow2(diskImageOf("input", file));
        disk.read(random.pick([0, 100, Math.max(0, disk.size - 512)]), new Uint8Array(2048));
      };
    },
  },
  {
    name: "u-image",
    inputs: 1000,
    prepare() {
      const code = Uint8Array.of(0xfe, 0xff, 0xff, 0xea);
      const seeds = [
        makeUImage(code),
        makeUImage(code, { type: 14, entry: 0 }),
        makeUImage(gzipSync(code), { compression: 1 }),
      ];
      return async (random, keep) => {
        const image = parseImage("input", keep(mutateBytes(random, random.pick(seeds), 8)));
        (await createMachine({ image, machine: "arm", memory: 4 << 20 })).run({ maxInstructions: 20 });
      };
    },
  },
  {
    name: "virtio",
    inputs: 20_000,
    async prepare() {
      const image = await assemble("_start: add r0, #1; b _start", { machine: "arm" });
      const virtioDevices = [{ kind: "console", hasInput: true }, { kind: "entropy" }, { kind: "network" }] as const;
      const settings = { image, memory: 4 << 20, virtioDevices, disks: [new Uint8Array(4096)] };
      const machines = await Promise.all(
        (["legacy", "modern"] as const).map((virtio) => createMachine({ ...settings, virtio })),
      );
      const starts = machines.map((machine) => machine.snapshot());
      return (random, keep) => {
        const form = random.below(2);
        const machine = machines[form];
        machine.restore(starts[form]);
        const driver = new VirtioDriver(machine, 0x0a00_3e00 - 0x200 * random.below(4)).start(random.word(), 2);
        const buffers = 0x4020_0000;
        machine.physical.write(buffers, Uint8Array.of(random.pick([0, 1, 4, 8])));
        driver.writeTable(RINGS, [
          [buffers, 16, NEXT],
          [buffers + 16, 512, NEXT | WRITE],
          [buffers + 528, 1, WRITE],
        ]);
        driver.setHalfword(RINGS + 130, 1);
        const rings = keep(mutateBytes(random, machine.physical.read(RINGS, 160)));
        for (const queue of [0, 0x2000]) machine.physical.write(RINGS + queue, rings);
        while (random.chance(0.4)) driver.write(4 * random.below(66), edgeWord(random));
        driver.write(0x50, random.below(2));
        machine.send("x");
        machine.run({ maxInstructions: 21_000 });
      };
    },
  },
  {
    name: "qemu-line",
    inputs: 50_000,
    prepare() {
      const mutate = textMutator(QEMU_LINES);
      return (random, keep) => {
        // With no slash, a line names nothing outside the project.
        const words = keep(mutate(random, random.pick(QEMU_LINES)).replaceAll("/", "")).split(" ");
        const line = new QemuLine(
          words.map((word) => word.replace("FILE", "package.json")),
          new Map(),
        );
        return translate(line, new OptionValues());
      };
    },
  },
];
