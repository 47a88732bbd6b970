import { describe, expect, test } from "vitest";
import { createMachine, type MachineOptions } from "../../../src/index.js";
import { bootSector, CATALOG, isoWith } from "../../../tools/support/boot-media.js";

async function boot(options: MachineOptions, input?: string) {
  const machine = await createMachine({ memory: 8 << 20, ...options });
  if (input !== undefined) machine.send(input);
  return Object.assign(machine, { result: machine.run({ maxInstructions: 1e6 }) });
}

const bootCode = async (code: string, input?: string) => boot({ disks: [await bootSector(code)] }, input);
const EXIT_WITH_DRIVE = "movzbl %dl, %eax; out %eax, $0xf4";
/** Exits with the first byte of the drive's second sector, plus the drive's number. */
const READ_SECOND = `mov $0x201, %ax; mov $2, %cx; xor %dh, %dh; mov $0x8000, %bx; int $0x13; add 0x8000, %dl
  ${EXIT_WITH_DRIVE}`;

describe("booting", () => {
  test("the disk comes first, then the floppy, then the CD, unless the order is given", async () => {
    const sector = await bootSector(EXIT_WITH_DRIVE);
    const [disks, floppy, cdrom] = [[sector], sector, isoWith(sector)];
    const drive = async (options: MachineOptions) => (await boot(options)).result.code;
    expect(await drive({ disks, floppy, cdrom })).toBe(0x80);
    expect(await drive({ disks: [new Uint8Array(512)], floppy, cdrom })).toBe(0);
    expect(await drive({ disks, floppy, cdrom, bootOrder: "dc" })).toBe(0xe0);
  });

  test("INT 18h goes on to the next drive, and says so if there is none", async () => {
    const disks = [await bootSector("int $0x18")];
    expect((await boot({ disks, cdrom: isoWith(await bootSector(EXIT_WITH_DRIVE)) })).result.code).toBe(0xe0);
    expect((await boot({ disks })).result.message).toContain("nothing to boot");
  });

  test.each([
    ["a floppy", 2, 0x07],
    ["a disk", 4, 0x87],
  ])("a CD can stand for %s", async (_, emulation, code) => {
    const cdrom = isoWith(await bootSector(READ_SECOND, ".byte 7"), { emulation });
    expect((await boot({ cdrom })).result).toEqual({ reason: "exit", code });
  });

  test("a CD tells how it was booted", async () => {
    const sector = await bootSector("mov $0x4b01, %ax; mov $0x8000, %si; int $0x13; mov 0x8004, %ebx; cli; hlt");
    expect((await boot({ cdrom: isoWith(sector) })).register("rbx")).toBe(20n);
  });

  test("the 8 by 8 font lies where the first PC had it", async () => {
    const machine = await bootCode(`mov $0x1130, %ax; mov $3, %bh; int $0x10; mov %es:8 * 'A'(%bp), %eax
      mov %es:0xfa6e + 8 * 'A', %ebx; cli; hlt`);
    expect(machine.register("rbx")).not.toBe(0n);
    expect(machine.register("rbx")).toBe(machine.register("rax"));
  });

  test("what cannot be booted is refused, with the reason", async () => {
    const sector = await bootSector("hlt");
    const iso = isoWith(sector);
    const partitioned = Uint8Array.from(sector);
    partitioned.set([0x80, 0, 0, 0, 0x83, 0, 0, 0, 0, 8, 0, 0, 0, 8, 0, 0], 0x1be);
    const cases: [MachineOptions, string][] = [
      [{ disks: [new Uint8Array(1024)] }, "does not end in the boot signature"],
      [{ disks: [await bootSector("")] }, "holds no code"],
      [{ disks: [partitioned] }, "is truncated: it has 512 bytes, but a partition ends at 2M"],
      [{ cdrom: iso.subarray(0, 20 * 2048) }, "is truncated: it has 40K of its volume's 42K"],
      [{ cdrom: iso.with(17 * 2048 + 7, 0) }, "no El Torito boot record"],
      [{ cdrom: iso.with(CATALOG, 0) }, "boot catalog is damaged"],
      [{ cdrom: iso.with(CATALOG + 40, 99) }, "boot image lies past its end"],
      [{ cdrom: isoWith(sector, { platform: 0xef }) }, "UEFI on x86"],
      [{ cdrom: iso, bootOrder: "a" }, "names no drive"],
      [{ cdrom: iso, append: "quiet" }, "--append"],
    ];
    for (const [options, message] of cases) await expect(boot(options)).rejects.toThrow(message);
  });

  test("a read past the end of an image fails, with a warning", async () => {
    const machine = await bootCode(READ_SECOND);
    expect(machine.findings).toMatchObject([{ kind: "device", rule: "disk-end", severity: "warning" }]);
  });
});

describe("endings", () => {
  test.each(["jmp .", "1: hlt; jmp 1b"])("`%s` halts, though the BIOS's timer ticks", async (loop) => {
    const machine = await bootCode(`mov $0xe41, %ax; int $0x10; ${loop}`);
    expect([machine.result.reason, machine.register("cs"), machine.output]).toEqual(["halt", 0n, "A\n"]);
  });

  test("but not if the guest has hooked the tick, and chains to the BIOS", async () => {
    const machine = await bootCode(`cli; mov 0x20, %eax; mov %eax, old; movl $tick, 0x20; sti; jmp .
      tick: pushf; lcall *old; mov 0x46c, %eax; cmp $3, %eax; jb 1f; out %eax, $0xf4; 1: iret; old: .long 0`);
    expect(machine.result).toEqual({ reason: "exit", code: 3 });
  });

  test("a wait for a key is idle until one comes, and the report says so", async () => {
    const machine = await bootCode("xor %ax, %ax; int $0x16; movzwl %ax, %eax; out %eax, $0xf4");
    expect(machine.result.reason).toBe("idle");
    expect(machine.reportText()).toContain("waiting for a key");
    machine.send("Q");
    expect(machine.run({ maxInstructions: 1e6 })).toEqual({ reason: "exit", code: 0x1051 });
  });

  test("a menu's five seconds of polling take few instructions", async () => {
    const machine = await bootCode("1: mov $1, %ah; int $0x16; cmpw $91, 0x46c; jb 1b; cli; hlt");
    expect([machine.result.reason, Math.round(machine.time)]).toEqual(["halt", 5]);
  });

  test.each([
    ["mov $0xc200, %ax; int $0x15", "INT 15h, AX=C200h (the PS/2 mouse)"],
    ["mov $4, %ax; int $0x10", "INT 10h, AX=0004h (video mode 0x4)"],
  ])("`%s` stops the run by name", async (code, name) => {
    expect((await bootCode(code)).result).toEqual({ reason: "unsupported", message: `the BIOS service ${name}` });
  });

  test.each(["ljmp $0xffff, $0", "int $0x19", "mov $0x5307, %ax; mov $1, %bx; mov $3, %cx; int $0x15"])(
    "`%s` ends the run",
    async (code) => expect((await bootCode(code)).result).toMatchObject({ reason: "exit", code: 0 }),
  );
});

describe("real mode", () => {
  const LOAD_HIGH = "mov $0x200000, %ebx; movb $9, (%ebx); movzbl (%ebx), %eax; out %eax, $0xf4";

  test("an offset above 64K faults, as on a real processor", async () => {
    const [finding] = (await bootCode(LOAD_HIGH)).findings;
    expect(finding.message).toContain("DS (0x0) covers offsets 0x0 to 0xffff");
  });

  test("unless protected mode has left a larger limit behind, which a BIOS call keeps", async () => {
    const machine = await bootCode(`cli; lgdt gdt; mov %cr0, %eax; inc %ax; mov %eax, %cr0; mov $8, %bx; mov %bx, %ds
      dec %ax; mov %eax, %cr0; xor %bx, %bx; mov %bx, %ds; int $0x12; ${LOAD_HIGH}
      gdt: .word 15; .long gdt; .word 0; .quad 0x00cf93000000ffff`);
    expect(machine.result).toEqual({ reason: "exit", code: 9 });
  });

  test("a snapshot holds the A20 gate", async () => {
    const machine = await bootCode(`mov $0x2400, %ax; int $0x15; mov $0xffff, %ax; mov %ax, %es; xor %ax, %ax; int $0x16
      movzbl %es:0x7e0e, %ebx; mov $0x2401, %ax; int $0x15; mov %es:0x7e0e, %bh; out %al, $0xf4`);
    const snapshot = machine.snapshot();
    for (let round = 0; round < 2; round++) {
      machine.restore(snapshot);
      machine.send("x");
      machine.run({ maxInstructions: 1e6 });
      expect(machine.register("rbx")).toBe(0x55n);
    }
  });
});
