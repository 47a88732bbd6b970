import { describe, expect, it } from "vitest";
import type { MachineOptions } from "../../../src/index.js";
import {
  type Descriptor,
  INDIRECT,
  NEXT,
  QUEUE_SIZE,
  ringsOf,
  VirtioDriver,
  WRITE,
} from "../../../tools/support/virtio-driver.js";
import { machineFor } from "./guest.js";

const [HEADER, DATA, STATUS, TABLE] = [0x4020_0000, 0x4020_1000, 0x4020_2000, 0x4020_3000];
const [IN, OUT] = [0, 1];
const numbered = () => Uint8Array.from({ length: 4 * 512 }, (_, index) => 1 + (index >> 9));

async function attach(options: MachineOptions, features = 0, queues = 1) {
  const machine = await machineFor("add r0, #1; b _start", options);
  const driver = new VirtioDriver(machine).start(features, queues);
  const chain = (type: number, sector: number, length = 512): Descriptor[] => {
    machine.physical.write(HEADER, new Uint8Array(Uint32Array.of(type, 0, sector, 0).buffer));
    machine.physical.write(STATUS, Uint8Array.of(0xff));
    return [
      [HEADER, 16, NEXT],
      [DATA, length, NEXT | (type === OUT ? 0 : WRITE)],
      [STATUS, 1, WRITE],
    ];
  };
  const byteAt = (address: number) => machine.physical.read(address, 1)[0];
  const request = (type: number, sector: number, length?: number) => {
    driver.submit(chain(type, sector, length));
    return byteAt(STATUS);
  };
  return { machine, driver, chain, request, byteAt };
}

describe.each(["legacy", "modern"] as const)("a %s block device", (virtio) => {
  it("gives its size, reads a little later, and interrupts until that is acknowledged", async () => {
    const { machine, driver, chain, byteAt } = await attach({ virtio, disks: [numbered()] });
    expect([0x00, 0x04, 0x08, 0x100].map((offset) => driver.read(offset))).toEqual([
      0x74726976,
      virtio === "legacy" ? 1 : 2,
      2,
      4,
    ]);
    driver.offer(chain(IN, 2, 1024));
    expect(driver.usedCount()).toBe(0);
    machine.run({ maxInstructions: 30_000 });
    expect([DATA, DATA + 1023, DATA + 1024, STATUS].map(byteAt)).toEqual([3, 4, 0, 0]);
    expect([driver.usedCount(), driver.halfword(ringsOf(0).used + 8), driver.read(0x60)]).toEqual([1, 1025, 1]);
    const pending = () => new VirtioDriver(machine, 0x0800_0000).read(0x208);
    expect(pending()).toBe(1 << (79 - 64));
    driver.write(0x64, 1);
    expect([driver.read(0x60), pending(), machine.findings]).toEqual([0, 0, []]);
  });

  it("keeps writes from the image, and a snapshot takes them back", async () => {
    const disk = numbered();
    const { machine, request, byteAt } = await attach({ virtio, disks: [disk] });
    const before = machine.snapshot();
    machine.physical.write(DATA, new Uint8Array(512).fill(9));
    expect([request(OUT, 1), request(IN, 0, 1024), byteAt(DATA), byteAt(DATA + 512)]).toEqual([0, 0, 1, 9]);
    expect(disk).toEqual(numbered());
    machine.restore(before);
    expect([request(IN, 1), byteAt(DATA)]).toEqual([0, 2]);
  });

  it("fails what is out of range, part of a sector, unknown, or a write to a CD", async () => {
    const { driver, request } = await attach({ virtio, cdrom: numbered() });
    expect([request(IN, 3, 1024), request(IN, 0, 100), request(99, 0), request(OUT, 0), request(IN, 3)]).toEqual([
      1, 1, 2, 1, 0,
    ]);
    expect(driver.read(0x10) & 0x20).toBe(0x20);
  });
});

it("follows an indirect table, however the request is divided, and goes round its ring", async () => {
  const { driver, chain, byteAt } = await attach({ disks: [numbered()] });
  for (let round = 0; round < QUEUE_SIZE + 2; round++) {
    chain(IN, round % 4);
    driver.writeTable(TABLE, [
      [HEADER, 5, NEXT],
      [HEADER + 5, 11, NEXT],
      [DATA, 513, WRITE],
    ]);
    driver.submit([[TABLE, 48, INDIRECT]]);
    expect([driver.usedCount(), byteAt(DATA + 511), byteAt(DATA + 512)]).toEqual([round + 1, 1 + (round % 4), 0]);
  }
});

it("serves a queue of large requests a part at a time", async () => {
  const { machine, driver, chain } = await attach({ disks: [new Uint8Array(1 << 20)] });
  chain(IN, 0);
  for (let count = 0; count < 2; count++)
    driver.offer([
      [HEADER, 16, NEXT],
      [0x4100_0000, (1 << 20) + 1, WRITE],
    ]);
  const doneAfter = (maxInstructions: number) => machine.run({ maxInstructions }) && driver.usedCount();
  expect([doneAfter(25_000), doneAfter(25_000)]).toEqual([1, 2]);
});

it("interrupts only when the driver's flag or event index asks for it", async () => {
  const { available } = ringsOf(0);
  const flagged = await attach({ disks: [numbered()] });
  flagged.driver.setHalfword(available, 1);
  expect([flagged.request(IN, 0), flagged.driver.read(0x60)]).toEqual([0, 0]);

  const { driver, request } = await attach({ disks: [numbered()] }, 1 << 29);
  driver.setHalfword(available + 4 + 2 * QUEUE_SIZE, 1);
  expect([request(IN, 0), driver.read(0x60), request(IN, 0), driver.read(0x60)]).toEqual([0, 0, 0, 1]);
});

it.each<[Descriptor[], string]>([
  [[[0xc020_0000, 16, 0]], "lies at PA 0xc0200000, outside RAM"],
  [
    [
      [HEADER, 16, NEXT],
      [0x1000, 1, WRITE],
    ],
    "lies at PA 0x00001000, outside RAM",
  ],
  [[[HEADER, 16, NEXT, 0]], "has no end"],
  [[[HEADER, 16, NEXT, QUEUE_SIZE]], "descriptor 8 is named in a table of 8"],
  [[[HEADER, 16, 0]], "a status byte"],
])("reports the broken chain %j, and does no more until it is reset", async (chain, message) => {
  const { machine, driver, request } = await attach({ disks: [numbered()] });
  driver.submit(chain);
  expect(machine.findings).toMatchObject([
    { rule: "virtqueue", severity: "error", message: expect.stringContaining(message) },
  ]);
  expect([driver.read(0x70) & 64, request(IN, 0)]).toEqual([64, 0xff]);
  driver.start().setHalfword(ringsOf(0).available + 2, 0);
  expect(request(IN, 0)).toBe(0);
});

it("gives disks QEMU's transports, from the last one down", async () => {
  const machine = await machineFor("b .", {
    virtioDevices: [{ kind: "entropy", transport: 30 }],
    disks: [numbered(), undefined, numbered()],
  });
  expect([31, 30, 29, 28, 0].map((number) => new VirtioDriver(machine, 0x0a00_0000 + 0x200 * number).read(8))).toEqual([
    2, 4, 0, 2, 0,
  ]);
});

it("has a console that takes input when it comes, and a test device that ends the run", async () => {
  const { machine, driver } = await attach({ virtioDevices: [{ kind: "console", hasInput: true }] }, 0, 2);
  driver.submit([[DATA, 16, WRITE]]);
  expect(driver.usedCount()).toBe(0);
  machine.send("12q");
  expect([driver.usedCount(), driver.halfword(ringsOf(0).used + 8)]).toEqual([1, 3]);
  const output: number[] = [];
  machine.on("output", (byte) => output.push(byte));
  driver.submit([[DATA, 3, 0]], 1);
  expect(Buffer.from(output).toString()).toBe("12q");

  const test = await attach({ virtioDevices: [{ kind: "test" }] }, 0, 2);
  test.machine.physical.write(DATA, Buffer.from("12q"));
  test.driver.submit([[DATA, 3, 0]], 1);
  expect(test.machine.stop).toMatchObject({ reason: "exit", code: 12 });
});
