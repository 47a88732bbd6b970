// The binary formats.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { listImage } from "../../src/asm/listing.js";
import { InputError } from "../../src/common/errors.js";
import type { Random } from "../../src/common/random.js";
import { decodeImage, DRAFT_POLICIES, EepromChip, encodeImage, tidy } from "../../src/eeprom/index.js";
import { TransactedMemory } from "../../src/eeprom/transacted-memory.js";
import { readDeviceTree, writeDeviceTree } from "../../src/image/device-tree.js";
import type { Image } from "../../src/image/image.js";
import { Names } from "../../src/image/names.js";
import { type Emulator, Inspector } from "../../src/library/debugging.js";
import { assemble, parseImage } from "../../src/library/load.js";
import { describeBoard } from "../../src/machines/arm/device-tree.js";
import type { Target } from "./campaign.js";
import { mutateBytes, randomBytes } from "./mutate.js";
import { examples, machineMaker, MACHINES, runBriefly } from "./seeds.js";

const X86_START = ".text; .code32; .globl _start; _start: movl (%ebx), %eax; hlt; end:";
const ADDRESS_FIELDS = "0x100000, 0x100000, end, end + 64";
/** Each is a header, and how many of its words add up to zero. */
const BOOT_HEADERS = [
  [".long 0x1badb002, 3, 0", 3],
  [`.long 0x1badb002, 0x10007, 0, ${ADDRESS_FIELDS}, _start, 1, 80, 25, 0`, 3],
  [".long 0xe85250d6, 0, 24, 0, 0, 8", 4],
  [`.long 0xe85250d6, 0, 88, 0, 1, 16, 4, 6, 2, 24, ${ADDRESS_FIELDS}, 3, 12, _start, 0, 6, 8, 0, 8`, 4],
] as const;
const PVH_NOTE = '.section .note.Xen, "a", @note; .long 4, 4, 18; .asciz "Xen"; .long _start';

/** Where the ELF header, the program headers, the section headers or one of the sections lies. */
function elfPart(random: Random, file: Uint8Array, wanted = /^/): [start: number, end: number] {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  const word = 4 * file[4];
  const [headers, size, count] = [bytes.readUInt32LE(24 + 2 * word), 16 + 6 * word, bytes.readUInt16LE(36 + 3 * word)];
  const sections = Array.from({ length: count }, (_, index) => {
    const [name, start, length] = [0, 8 + 2 * word, 8 + 3 * word].map((at) => {
      return bytes.readUInt32LE(headers + size * index + at);
    });
    return { name, start, end: Math.min(start + length, file.length) };
  });
  const names = sections[bytes.readUInt16LE(38 + 3 * word)].start;
  const parts = [
    ...sections.map((each) => ({ ...each, name: bytes.toString("latin1", names + each.name, names + each.name + 12) })),
    ...[64, 256, 256].map((end) => ({ name: "", start: 0, end })),
    ...[0, 0, 0].map(() => ({ name: "", start: headers, end: headers + size * count })),
  ];
  const { start, end } = random.pick(parts.filter((part) => wanted.test(part.name) && part.end > part.start));
  return [start, end];
}

function lookUpNames(random: Random, image: Image): void {
  const names = new Names([image]);
  for (const { virtualAddress } of image.segments.slice(0, 4)) {
    const address = virtualAddress + BigInt(random.below(256));
    names.rangeAt(address);
    names.functionsAt(address);
    const debug = names.debugInfoAt(address);
    debug?.info.callFrames.rulesAt(debug.address);
  }
}

/** Unwinds from a few instructions into the program, and shows all that its DWARF says is there. */
function inspect(random: Random, machine: Emulator): void {
  const inspector = new Inspector(machine);
  machine.run({ maxInstructions: random.below(60) });
  const attempts = [
    ...inspector.stack(4).flatMap((frame) =>
      frame.variables().map(
        ({ value }) =>
          () =>
            value.type.name + inspector.format(value),
      ),
    ),
    ...["list", "*list.next", "sizeof(node)", "LAST"].map((text) => () => {
      const result = inspector.evaluate(text);
      return typeof result === "bigint" ? result : inspector.format(result);
    }),
    ...["sum", "twice", "<stdin>:3"].map((text) => () => inspector.breakpointAddresses(text)),
  ];
  for (const attempt of attempts) {
    try {
      attempt();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
}

function compileWithGcc(): Uint8Array[] {
  const folder = mkdtempSync(join(tmpdir(), "lookaside-"));
  const output = join(folder, "seed.elf");
  const input = `typedef struct node { struct node *next; int bits : 3; enum { FIRST, LAST } kind[2]; int (*call)(int); } node;
    node list = { &list };
    static inline __attribute__((always_inline)) int twice(node *at, int n) { node copy = *at; return 2 * n + copy.bits; }
    __attribute__((noipa)) int sum(int n) { return n ? twice(list.next, n) ^ sum(n - 1) : 1; }
    void _start(void) { __asm__(STACK); for (;;) list.bits = sum(9); }`;
  try {
    return ["gcc", "arm-none-eabi-gcc"].flatMap((compiler) =>
      ["-gdwarf-2", "-gdwarf-3", "-gdwarf-4", "-gdwarf-5", "-gdwarf64", "-gz"].map((format, index) => {
        const [base, stack] = compiler === "gcc" ? ["0x100000", ""] : ["0x40010000", "ldr sp, =0x40100000"];
        const placing = [`-O${2 * (index % 2)}`, `-DSTACK="${stack}"`, `-Wl,-Ttext=${base},--build-id=none`];
        const options = ["-xc", "-", "-g", format, "-nostdlib", "-static", "-Wl,-n", ...placing, "-o", output];
        const done = spawnSync(compiler, options, { input, encoding: "utf8" });
        if (done.status !== 0) throw new Error(`${compiler} failed: ${done.error ?? done.stderr}`);
        return new Uint8Array(readFileSync(output));
      }),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Damaged debug information may cost line numbers, but is never refused. A share of the inputs is run and `inspected`. */
function dwarfTarget(
  name: string,
  inputs: number,
  inspected: number,
  makeSeeds: () => Uint8Array[] | Promise<Uint8Array[]>,
): Target {
  return {
    name,
    inputs,
    async prepare() {
      const [seeds, make] = [await makeSeeds(), machineMaker()];
      return async (random, keep) => {
        const seed = random.pick(seeds);
        const file = new Uint8Array(seed);
        file.set(mutateBytes(random, seed, ...elfPart(random, seed, /^\.(debug_|eh_frame)/)));
        try {
          const image = parseImage("input", keep(file));
          lookUpNames(random, image);
          if (random.chance(inspected)) inspect(random, await make({ image, machine: image.architecture }));
        } catch (error) {
          throw error instanceof InputError ? new Error(`it was refused: ${error.message}`) : error;
        }
      };
    },
  };
}

/** Its seeds need gcc. */
export const COMPILED_DWARF = dwarfTarget("dwarf-gcc", 40_000, 0.3, compileWithGcc);

export const IMAGE_TARGETS: readonly Target[] = [
  {
    name: "elf",
    inputs: 40_000,
    async prepare() {
      const seeds = (await Promise.all(MACHINES.map(examples))).flat();
      seeds.push(await assemble(`${PVH_NOTE}; ${X86_START}`, { machine: "x86" }));
      const make = machineMaker();
      return async (random, keep) => {
        const { file, machine } = random.pick(seeds);
        const image = parseImage("input", keep(mutateBytes(random, file, ...elfPart(random, file))));
        lookUpNames(random, image);
        if (random.chance(0.93)) return;
        const listing = listImage(image, { architecture: image.architecture ?? "arm", lines: true });
        for (let lines = 0; lines < 20; lines++) listing.next();
        runBriefly(await make({ image, machine }), 30);
      };
    },
  },
  dwarfTarget("dwarf", 100_000, 0.01, async () => {
    const seeds = ["arm", "x86"].map((machine) => assemble("_start: nop\nnop\n\nb: nop\n.data\n.long 1", { machine }));
    return (await Promise.all(seeds)).map(({ file }) => file);
  }),
  {
    name: "multiboot",
    inputs: 20_000,
    async prepare() {
      const seeds = await Promise.all(
        BOOT_HEADERS.map(([header]) => assemble(`${header}; ${X86_START}`, { machine: "x86" })),
      );
      const make = machineMaker();
      return async (random, keep) => {
        const which = random.below(seeds.length);
        const [{ file, segments }, summed] = [seeds[which], BOOT_HEADERS[which][1]];
        const flat = mutateBytes(random, segments[0].bytes, 4);
        const words = new Uint32Array(flat.buffer, 0, flat.length >> 2);
        if (random.chance(0.95)) words[summed - 1] = -words.subarray(0, summed - 1).reduce((a, b) => a + b, 0);
        const elf = new Uint8Array(file);
        elf.set(flat, Buffer.from(file).indexOf(segments[0].bytes));
        const image = parseImage("input", keep(random.pick([flat, elf])));
        runBriefly(await make({ image, machine: "x86", append: "quiet", memory: 4 << 20 }), 3);
      };
    },
  },
  {
    name: "zimage",
    inputs: 2000,
    async prepare() {
      const source = "_start: .rept 8; nop; .endr; b 1f; .word 0x016f2818, 0, 2f - _start; 1: ldr r0, [r2]; wfi; 2:";
      const [kernel] = (await assemble(source, { machine: "arm" })).segments;
      const [tree, make] = [writeDeviceTree(describeBoard()), machineMaker()];
      return async (random, keep) => {
        const image = parseImage("input", keep(mutateBytes(random, kernel.bytes)));
        const extras = random.chance(0.2) && { dtb: keep(mutateBytes(random, tree)), initrd: randomBytes(random, 9) };
        runBriefly(await make({ image, machine: "arm", memory: 4 << 20, ...extras }, String(!extras)), 20);
      };
    },
  },
  {
    name: "device-tree",
    inputs: 100_000,
    prepare() {
      const seed = writeDeviceTree(describeBoard());
      return (random, keep) => {
        const file = keep(mutateBytes(random, seed, 0, random.pick([56, seed.length])));
        writeDeviceTree(readDeviceTree("input", file));
      };
    },
  },
  {
    name: "eeprom",
    inputs: 150_000,
    prepare: () => (random, keep) => {
      const exercise = (chip: EepromChip): void => {
        const memory = new TransactedMemory(chip);
        for (let step = 0; step < 16; step++) {
          const tag = step < 3 ? memory.create(1) : random.below(4);
          if (typeof tag !== "number") continue;
          const data = randomBytes(random, chip.geometry.pageSize - 4);
          const info = memory.info(tag);
          if (typeof info !== "string" && info.size === 1 && random.chance(0.7)) memory.write(tag, data);
          if (random.chance(0.5)) memory.commit(tag);
          if (random.chance(0.1)) memory.release(tag);
          memory.read(tag, random.below(3));
        }
      };
      const seed = new EepromChip({ pageSize: 8, tags: 4, dataPages: 12, generations: 3 });
      exercise(seed);
      const file = encodeImage(seed.geometry, seed.bytes);
      const chip = decodeImage(keep(mutateBytes(random, file, random.pick([0, 32, 32]))));
      tidy(chip, random.pick(DRAFT_POLICIES));
      exercise(chip);
    },
  },
];
