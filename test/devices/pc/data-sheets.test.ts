/** What the data sheets say, where QEMU does otherwise or its timing is too loose to tell. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { UnsupportedError } from "../../../src/common/errors.js";
import { assemble, createMachine } from "../../../src/index.js";
import type { X86Machine } from "../../../src/machines/x86/board.js";
import { CDROM, DISK } from "./guests.js";

const SECOND = 1e9;
const PULSE = SECOND / 1_193_182;
const [HPET, APIC] = [0xfed00000, 0xfee00000];

/** A machine whose devices are driven from outside. */
async function bench() {
  const machine = await createMachine({
    image: await assemble("hlt", { machine: "x86" }),
    disks: [DISK],
    cdrom: CDROM,
  });
  const board = machine.board as X86Machine;
  const { ports, engine } = board;
  const access = (address: number, data: Uint8Array, type: "read" | "write") => {
    const mapping = engine.memory.deviceAt(address);
    mapping?.device[type](address - mapping.base, data, false);
    return data;
  };
  const put = (port: number, ...bytes: number[]) => bytes.forEach((byte) => ports.write(port, 1, byte));
  const get = (port: number) => ports.read(port, 1);
  return {
    machine,
    board,
    put,
    get,
    access,
    poke: (address: number, value: number) => access(address, new Uint8Array(Uint32Array.of(value).buffer), "write"),
    peek: (address: number) => new Uint32Array(access(address, new Uint8Array(4), "read").buffer)[0],
    requests: () => (put(0x20, 0x0a), put(0xa0, 0x0a), get(0x20) | (get(0xa0) << 8)),
    wait(ticks: number) {
      const { clock } = engine;
      const end = clock.now + Math.ceil(ticks);
      while (clock.now < end) {
        clock.advance(Math.min(end, clock.next) - clock.now);
        clock.fire();
      }
    },
  };
}

test("8254: BCD counts down from 10,000", async () => {
  const { put, get, wait } = await bench();
  put(0x43, 0x35);
  put(0x40, 0, 0);
  wait(123.5 * PULSE);
  expect([get(0x40), get(0x40)]).toEqual([0x77, 0x98]);
});

test("8254: a new count in mode 2 waits for the period's end, and shows as a null count", async () => {
  const { put, get, wait } = await bench();
  put(0x43, 0x14);
  put(0x40, 200);
  wait(50.5 * PULSE);
  put(0x40, 20);
  put(0x43, 0xc2);
  expect([get(0x40), get(0x40)]).toEqual([0xd4, 150]);
  wait(155 * PULSE);
  put(0x43, 0xc2);
  expect([get(0x40), get(0x40)]).toEqual([0x94, 15]);
});

test("8259A: in special fully nested mode, the slave interrupts its own handler", async () => {
  const { board, put, get } = await bench();
  put(0x20, 0x11);
  put(0x21, 0x20, 4, 0x11, 0);
  put(0xa0, 0x11);
  put(0xa1, 0x28, 2, 1, 0);
  put(0x200c, 1);
  expect(board.acknowledge()).toBe(0x2c);
  put(0x200a, 1);
  put(0x20, 0x0c);
  expect(get(0x20)).toBe(0x82);
});

test("16550: loopback overruns, times out below the trigger level, and notes changes of the modem's lines", async () => {
  const { put, get } = await bench();
  put(0x3fc, 0x10);
  put(0x3f9, 0x0d);
  put(0x3f8, 1, 2);
  expect([0x3fa, 0x3fd, 0x3fa, 0x3f8, 0x3fa, 0x3fe, 0x3fa].map(get)).toEqual([6, 0x63, 4, 2, 0, 0x0b, 1]);
  put(0x3fa, 0x41);
  put(0x3f8, 1);
  expect(get(0x3fa)).toBe(0xcc);
});

test("MC146818: an update is announced, SET holds the time, and a century ends", async () => {
  const { put, get, wait } = await bench();
  const read = (index: number) => (put(0x70, index), get(0x71));
  const write = (index: number, value: number) => (put(0x70, index), put(0x71, value));
  wait(SECOND - 200_000);
  expect([read(10), read(0)]).toEqual([0xa6, 0]);
  write(11, 0x82);
  Object.entries({ 0: 0x59, 2: 0x59, 4: 0x23, 6: 6, 7: 0x31, 8: 0x12, 9: 0x99, 50: 0x19 }).forEach(([index, value]) =>
    write(Number(index), value),
  );
  wait(5 * SECOND);
  expect(read(0)).toBe(0x59);
  write(11, 2);
  wait(SECOND);
  expect([0, 2, 4, 6, 7, 8, 9, 50].map(read)).toEqual([0, 0, 0, 7, 1, 1, 0, 0x20]);
});

test("PIIX4: the timer's carry raises the SCI until its status is cleared", async () => {
  const { put, get, wait, requests } = await bench();
  put(0x4d1, 2);
  put(0x602, 1);
  wait(2.34 * SECOND);
  expect([get(0x600), requests() & 0x200]).toEqual([0, 0]);
  wait(0.01 * SECOND);
  expect([get(0x600), requests() & 0x200]).toEqual([1, 0x200]);
  put(0x600, 1);
  expect([get(0x600), requests() & 0x200]).toEqual([0, 0]);
});

test("HPET: a comparator that the counter has passed waits for the wrap, and the PIT is cut off", async () => {
  const { put, poke, peek, wait, requests } = await bench();
  put(0x43, 0x34);
  put(0x40, 0, 0);
  poke(HPET + 0xf0, 0xff000000);
  poke(HPET + 0x100, 0x104);
  poke(HPET + 0x108, 5);
  poke(HPET + 0x10, 3);
  wait(0xffffff * 10);
  expect(requests() & 1).toBe(0);
  wait(10);
  expect([requests() & 1, peek(HPET + 0xf0), peek(HPET + 0xf4)]).toEqual([1, 0, 1]);
});

test("local APIC: an illegal vector is an error, and a new divisor takes over the count", async () => {
  const { poke, peek, wait } = await bench();
  poke(APIC + 0x370, 0x70);
  poke(APIC + 0x300, 0x40005);
  poke(APIC + 0x280, 0);
  expect([peek(APIC + 0x280), peek(APIC + 0x230)]).toEqual([0x60, 0x10000]);
  poke(APIC + 0x380, 1000);
  wait(200);
  poke(APIC + 0x3e0, 3);
  wait(1600);
  expect(peek(APIC + 0x390)).toBe(800);
});

test("what real parts tolerate is a warning, and what they leave undefined an error", async () => {
  const { machine, access, poke } = await bench();
  poke(APIC + 0x30, 0);
  access(HPET, new Uint8Array(1), "read");
  access(APIC + 0xb4, new Uint8Array(4), "write");
  const severities = machine.findings.map(({ rule, severity }) => `${rule} ${severity}`);
  expect(severities).toEqual(["read-only warning", "size warning", "no-register warning"]);
});

test("no series of accesses upsets a device, and a snapshot holds all their state", async () => {
  const { machine, board, access, wait } = await bench();
  const groups = [
    0x20, 0x40, 0x60, 0x70, 0xa0, 0xb0, 0x170, 0x1c8, 0x1f0, 0x370, 0x3c0, 0x3c8, 0x3d0, 0x3f0, 0x3f8, 0x600, 0xcf8,
    0xc000, 0xc008,
  ];
  const values = fc.oneof(
    fc.nat(20),
    fc.constantFrom(0x20, 0x28, 0x30, 0xa0, 0xc8, 0xca, 0xe0, 0xec, 0xff),
    fc.integer(),
  );
  const step = fc.record({
    offset: fc.nat(0x200),
    bytes: fc.constantFrom(1, 1, 2, 4),
    value: fc.option(values, { freq: 3 }),
    ticks: fc.constantFrom(0, 0, 0, 30_000),
  });
  const places = fc.constantFrom(...groups, HPET, APIC + 0x200, 0xfec00000, 0xfebf0400, 0xa0000, 0xb8000);
  const burst = fc.tuple(places, fc.array(step, { maxLength: 40, size: "max" }));
  const start = machine.snapshot();
  const property = fc.property(fc.array(burst, { maxLength: 20, size: "max" }), (bursts) => {
    const play = () => {
      machine.restore(start);
      const seen = bursts.flatMap(([place, steps]) =>
        steps.map(({ offset, bytes, value, ticks }) => {
          try {
            wait(ticks);
            const data = new Uint8Array(Int32Array.of(value ?? -1).buffer, 0, bytes);
            if (place > 0xffff)
              return access(place + (offset & -bytes), data, value === null ? "read" : "write").join();
            const port = place + (offset & 7);
            return value === null ? board.ports.read(port, bytes) : board.ports.write(port, bytes, value);
          } catch (error) {
            if (error instanceof UnsupportedError) return error.message;
            throw error;
          }
        }),
      );
      return [seen, board.textScreen(), machine.output];
    };
    expect(play()).toEqual(play());
  });
  fc.assert(property, { seed: 1, numRuns: 100, endOnFailure: true });
});
