import { readFileSync, symlinkSync } from "node:fs";
import { expect, it } from "vitest";
import { lookaside } from "../../support/program.js";
import { scratchFolder } from "../../support/scratch.js";
import { machineFor } from "./guest.js";

const scratch = scratchFolder();
const [OPEN, CLOSE, READ, SEEK, LENGTH, REMOVE, ERRNO] = [1, 2, 6, 0x0a, 0x0c, 0x0e, 0x13];
const [BLOCK, NAME, BUFFER] = [0x4020_0000, 0x4020_1000, 0x4020_2000];

scratch("files/inner/greeting", "hello, world");
scratch("files-too/secret", "no");
symlinkSync(scratch("secret", "no"), scratch("files/link"));
symlinkSync(scratch(""), scratch("files/up"));
symlinkSync("inner/greeting", scratch("files/near"));

async function guest(hostFiles?: string) {
  const machine = await machineFor("svc 0x123456; nop", { hostFiles });
  const start = machine.pc;
  const call = (operation: number, ...fields: number[]) => {
    machine.physical.write(BLOCK, new Uint8Array(Uint32Array.from(fields).buffer));
    machine.setRegister("pc", start);
    machine.setRegister("r0", operation);
    machine.setRegister("r1", BLOCK);
    machine.step();
    return Number(machine.register("r0")) | 0;
  };
  const open = (name: string, mode = 0) => {
    machine.physical.write(NAME, Buffer.from(`${name}\0`));
    return call(OPEN, NAME, mode, name.length);
  };
  return {
    machine,
    call,
    open,
    text: (length: number) => Buffer.from(machine.physical.read(BUFFER, length)).toString(),
  };
}

it("reads, seeks and closes files, each with a position of its own that is in snapshots", async () => {
  const { machine, call, open, text } = await guest(scratch("files"));
  const [first, second] = [open("inner/../inner/greeting"), open("near", 1)];
  expect([call(LENGTH, first), call(READ, first, BUFFER, 5), text(5)]).toEqual([12, 0, "hello"]);
  const snapshot = machine.snapshot();
  expect([call(SEEK, second, 7), call(READ, second, BUFFER, 8), text(5), call(READ, second, BUFFER, 8)]).toEqual([
    0,
    3,
    "world",
    8,
  ]);
  expect([call(CLOSE, first), call(CLOSE, first), call(ERRNO), call(READ, first, BUFFER, 4)]).toEqual([0, -1, 9, 4]);
  machine.restore(snapshot);
  expect([call(READ, first, BUFFER, 3), text(3)]).toEqual([0, ", w"]);
});

it.each([
  ["../secret", 0, 13],
  ["../absent", 0, 13],
  ["../files-too/secret", 0, 13],
  [scratch("secret"), 0, 13],
  ["link", 0, 13],
  ["up/secret", 0, 13],
  ["near", 2, 13],
  ["near", 4, 13],
  ["near", 8, 13],
  ["absent", 0, 2],
  ["inner", 0, 21],
])("does not open %s in mode %i", async (name, mode, errno) => {
  const { call, open } = await guest(scratch("files"));
  expect([open(name, mode), call(ERRNO), call(REMOVE, NAME, name.length)]).toEqual([-1, errno, -1]);
  expect(readFileSync(scratch("files/near"), "utf8")).toBe("hello, world");
});

it("with no folder opens nothing, and the report says what to give", async () => {
  const { machine, open } = await guest();
  expect(open("package.json")).toBe(-1);
  expect(machine.reportText()).toContain('"package.json" was not opened: give --host-files FOLDER');
});

it("takes a name from the current folder too, and keeps standard error apart", () => {
  const source = `.macro host operation, block; mov r0, #\\operation; adr r1, \\block; svc 0x123456; .endm
    _start: host 1, open; str r0, read; host 6, read
    host 1, errors; str r0, read; host 5, read
    host 4, name; ldr r1, =0x20026; mov r0, #0x18; svc 0x123456
    open: .word name, 0, 13
    errors: .word terminal, 8, 3
    read: .word 0, 0x40200000, 5
    name: .asciz "../files/near"
    terminal: .asciz ":tt"`;
  const args = ["run", scratch("cat.s", source), "-q", "--host-files", ".."];
  expect(lookaside(args, { cwd: scratch("files-too") })).toEqual({
    status: 0,
    stdout: "../files/near",
    stderr: "hello\n",
  });
});
