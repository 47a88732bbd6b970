import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchFolder } from "../../support/scratch.js";
import { answersIn, buildDrives } from "./bios-calls.js";

const scratch = scratchFolder();

// `vitest --update` records them again.
test("SeaBIOS gives the answers that `npm test` holds our BIOS to", async () => {
  for (const [name, bytes] of Object.entries(await buildDrives())) writeFileSync(scratch(name), bytes);
  const options = `-display none -nic none -no-reboot -device isa-debug-exit,iobase=0xf4,iosize=4
    -drive format=raw,file=disk -drive format=raw,if=floppy,file=floppy -cdrom cdrom -debugcon file:output`;
  const { status } = spawnSync("qemu-system-x86_64", options.split(/\s+/), { cwd: scratch("."), timeout: 60_000 });
  expect(status).toBe(1);
  await expect(answersIn(readFileSync(scratch("output")))).toMatchFileSnapshot("bios-answers.txt");
});
