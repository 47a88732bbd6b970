// What a PC boots: ISO and disk images and bzImages, and guests that call the BIOS with any registers.
import { assemble, parseImage } from "../../src/library/load.js";
import { createMachine } from "../../src/library/create.js";
import { bootSector, bzImage, CATALOG, isoWith } from "../support/boot-media.js";
import type { Target } from "./campaign.js";
import { mutateBytes } from "./mutate.js";
import { machineMaker, runBriefly } from "./seeds.js";

const memory = 4 << 20;
/** It makes the BIOS look at the drive again. */
const ASKS =
  "mov $0x4b01, %ax; mov $0x8000, %si; int $0x13; mov $8, %ah; int $0x13; mov $0x201, %ax; int $0x13; int $0x18";

/** By vector, the values of AH that mean something. */
const FUNCTIONS: readonly (readonly [number, readonly number[]])[] = [
  [0x10, [...Array(0x14).keys(), 0x4f, 0x4f, 0x4f, 0x4f, 0x10, 0x11]],
  [0x10, [0x00, 0x4f]],
  [0x13, [1, 2, 3, 4, 8, 0x15, 0x41, 0x42, 0x43, 0x48, 0x4b]],
  [0x14, [0, 1, 2, 3]],
  [0x15, [0x24, 0x53, 0x87, 0x88, 0xc0, 0xe8]],
  [0x16, [1, 2, 5, 0x11]],
  [0x1a, [0, 1, 2, 3, 4, 5, 0xb1]],
];

export const DRIVE_TARGETS: readonly Target[] = [
  {
    name: "drives",
    inputs: 2000,
    async prepare() {
      const sector = Uint8Array.from(await bootSector(ASKS));
      sector.set([0x80, 1, 1, 0, 0x83, 15, 63, 0, 1, 0, 0, 0, 3, 0, 0, 0], 0x1be);
      const parts = [16 * 2048, 17 * 2048, CATALOG, CATALOG, 20 * 2048 + 0x1be];
      return async (random, keep) => {
        const start = random.pick(parts);
        const cdrom = mutateBytes(random, isoWith(sector, { emulation: random.below(5) }), start, start + 96);
        const other = mutateBytes(random, sector, 0x1be);
        const drive = random.pick([{ cdrom }, { cdrom }, { disks: [other] }, { floppy: other }]);
        keep("cdrom" in drive ? cdrom : other);
        runBriefly(await createMachine({ ...drive, memory }));
      };
    },
  },
  {
    name: "bzimage",
    inputs: 5000,
    async prepare() {
      const [seed, make] = [await bzImage("hlt"), machineMaker()];
      return async (random, keep) => {
        const image = parseImage("input", keep(mutateBytes(random, seed, 0x1f1, 0x264)));
        runBriefly(await make({ image, machine: "x86", append: "vga=3", memory }), 5);
      };
    },
  },
  {
    name: "bios",
    inputs: 2000,
    prepare: () => async (random, keep) => {
      const word = (): number =>
        random.pick([random.below(4), random.below(0x200), 0x80, 0xe0, 0x4118, 0xffff, random.below(0x10000)]);
      const calls = Array.from({ length: 8 }, () => {
        const [vector, functions] = random.pick(FUNCTIONS);
        const ax = (random.pick(functions) << 8) | random.pick([random.below(10), random.below(0x31), 0x12, 0x13]);
        const spoil = random.chance(0.2) ? `movw $${word()}, ${0x400 + random.below(0xa0)}` : "";
        const registers = ["bx", "cx", "dx", "si", "di"].map((name) => `mov $${word()}, %${name}`);
        return [spoil, ...registers, `mov $${ax}, %ax`, `int $${vector}`].join("; ");
      });
      const source = keep(`.code16; _start: ${calls.join("\n")}\ncli; hlt`);
      const image = await assemble(source, { machine: "x86", base: 0x7c00 });
      const drive = new Uint8Array(0x10000);
      runBriefly(await createMachine({ image, disks: [drive], floppy: drive, cdrom: drive, memory }));
    },
  },
];
