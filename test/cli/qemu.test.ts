import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { QemuLine } from "../../src/cli/qemu/line.js";
import { translate } from "../../src/cli/qemu/translate.js";
import { OptionValues } from "../../src/common/options.js";
import { lookaside, PROGRAM } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const FILES: Record<string, string> = {
  ARM: scratch(
    "arm.s",
    "_start: ldr r3, =0x09000000; mov r0, #'u'; str r0, [r3]; adr r1, 1f; mov r0, #0x20; svc 0x123456; 1: .word 0x20026, 7",
  ),
  PC: scratch(
    "pc.s",
    `.code32; .long 0x1badb002, 0, -0x1badb002
    _start: mov $0x3f8, %dx; mov $'1', %al; out %al, %dx; mov $0x2f8, %dx; mov $'2', %al; out %al, %dx
    mov $'d', %al; out %al, $0xe9; mov $0x10, %al; mov $0x501, %dx; out %al, %dx; hlt`,
  ),
  ONE: scratch("one.img", "one"),
  TWO: scratch("two.img", "two"),
  WIDE: scratch("wide.bin", new Uint8Array(Uint32Array.of(0x14000001, 0xd65f03c0).buffer)),
  LOG: scratch("port.log"),
};
const wordsOf = (text: string) =>
  text
    .split(" ")
    .map((word) => word.replace(/\b(ARM|WIDE|PC|ONE|TWO|LOG)\b/g, (name) => FILES[name]).replaceAll("~", " "));
const named = (name: string) => expect.objectContaining({ name: FILES[name] });

async function plan(text: string) {
  const line = new QemuLine(wordsOf(text), new Map());
  const { plan, options } = await translate(line, new OptionValues());
  return {
    ...plan.settings,
    routes: Object.fromEntries(plan.routes),
    gdb: options.text("gdb"),
    notes: [...line.notes],
  };
}

// The options are those that public kernels' Makefiles and scripts give QEMU.
// prettier-ignore
test.each<[string, object]>([
  ["-cpu cortex-a15 -m 512 -smp 1 -machine virt,highmem=off -kernel ARM -net none -nographic -device virtio-rng-device",
    { machine: "arm", memory: 512 << 20, highMemory: false, virtioDevices: [{ kind: "entropy" }], routes: { serial0: ["console"] } }],
  ["-M virt -machine virtualization=off,gic_version=2 -chardev stdio,id=con,mux=on -serial chardev:con -mon chardev=con,mode=readline --kernel ARM",
    { routes: { serial0: ["console"] } }],
  ["-nodefaults -machine type=virt-7.2,accel=tcg -device virtio-serial-device -device virtconsole,chardev=ctd -chardev testdev,id=ctd -kernel ARM",
    { virtioDevices: [{ kind: "test" }], routes: expect.not.objectContaining({ serial0: expect.anything() }) }],
  ["-M virt -global virtio-mmio.force-legacy=false -m size=1G -device virtio-blk-device,drive=hd,bus=virtio-mmio-bus.0 -drive file=ONE,if=none,id=hd,readonly=on -bios TWO",
    { virtio: "modern", memory: 1 << 30, virtioDevices: [{ kind: "block", transport: 0, readOnly: true, image: named("ONE") }] }],
  ["-M virt -drive if=pflash,format=raw,file=ONE -drive if=pflash,unit=1,file=TWO",
    { bios: Uint8Array.from(Buffer.from("one")), files: [{ address: 64 << 20 }] }],
  ["-M virt -device loader,file=ONE,addr=0x40100000,cpu-num=0 -device loader,addr=0x40200000,data=0x1234,data-len=2",
    { start: 0x40100000, files: [{ address: 0x40100000 }, { bytes: Uint8Array.of(0x34, 0x12) }] }],
  ["-M virt,gic-version=3,its=off -cpu cortex-a53 -kernel ONE", { machine: "arm64", gic: 3 }],
  ["-M virt -bios WIDE", { machine: "arm64" }],
  ["-kernel ARM -semihosting-config enable=on,target=native,arg=prog,arg=a,,b -d guest_errors,unimp -D LOG -no-reboot",
    { machine: "arm", programArguments: "prog a,b" }],
  ["-serial mon:stdio -drive file=TWO,index=1,media=disk,format=raw -drive file=ONE,index=0,media=disk,format=raw -S -gdb tcp::26000",
    { machine: "x86", disks: [named("ONE"), named("TWO")], gdb: "26000", screen: true }],
  ["-device isa-debug-exit -hdb ONE -m 4 -net none -nographic -monitor null -s -S",
    { disks: [undefined, named("ONE")], exitPort: { base: 0x501, size: 2 }, memory: 4 << 20, gdb: "1234" }],
  ["-cdrom ONE -boot order=dc,menu=off -enable-kvm -no-shutdown TWO", { cdrom: named("ONE"), disks: [named("TWO"), undefined, undefined], bootOrder: "dc" }],
  ["-drive if=floppy,index=0,format=raw,file=ONE -boot a -display gtk,show-menubar=off -debugcon stdio",
    { floppy: named("ONE"), bootOrder: "a", routes: { debug: ["console"], serial0: [] }, serialPorts: { count: 1, input: undefined } }],
  ["-blockdev driver=file,node-name=f,filename=ONE -blockdev raw,node-name=d,file=f -device ide-hd,drive=d,bus=ide.1,unit=1",
    { disks: [undefined, undefined, undefined, named("ONE")] }],
  ["-kernel PC -initrd ONE,TWO~quiet,,fast -append root=/dev/hda -serial null --serial file:/dev/stdout",
    { append: "root=/dev/hda", modules: [{ commandLine: FILES.ONE }, { commandLine: `${FILES.TWO} quiet,fast` }], serialPorts: { count: 2, input: 1 } }],
])("%s is taken with no note", async (text, expected) => {
  expect(await plan(text)).toMatchObject({ ...expected, notes: [] });
});

test.each([
  ["-kernel PC -smp 2", "-smp 2: the guest gets one core"],
  ["-kernel PC -smp sockets=2,cores=2", "-smp 4:"],
  ["-kernel PC -m 8G", "the guest gets 3"],
  ["-kernel PC -netdev user,id=n -device e1000,netdev=n", "-device e1000: there is no network card"],
  ["-kernel PC -net nic -net user", "no network card"],
  ["-kernel PC -device qemu-xhci", "no USB controller"],
  ["-kernel PC -cpu host,+invtsc", "the CPU is an x86-64"],
  ["-kernel PC -s", "add -S"],
  ["-kernel PC -monitor stdio", "there is no monitor"],
  ["-kernel PC -d int,cpu_reset", "--trace exceptions"],
  ["-kernel PC -serial tcp::4444,server", "the port is on standard input and output"],
  ["-kernel PC -debugcon file:LOG -global isa-debugcon.iobase=0x402", "at port 0xe9"],
  ["-drive file=ONE,if=virtio", "so it is an ATA drive"],
  ["-kernel ARM -cpu cortex-a7", "the CPU is a Cortex-A15"],
  ["-kernel ARM -M virt,secure=on", "no Secure state"],
  ["-kernel ARM -M virt,gic-version=3", "no ITS"],
  ["-kernel ARM -hda ONE", "this is a virtio-mmio device"],
  ["-kernel ARM -device virtio-net-device,netdev=n", "connected to nothing"],
])("%s gets one note", async (text, note) => {
  expect((await plan(text)).notes).toEqual([expect.stringContaining(note)]);
});

test.each([
  ["-M raspi2b -kernel ARM", /lacks QEMU's raspi2b board; it has virt .* and pc/],
  ["-M q35 -cdrom ONE", /q35.*-M pc/],
  ["-M virt -cpu cortex-m3 -kernel ARM", /does not go with the virt board/],
  ["-M virt,gic-version=4 -kernel ARM", /lacks gic-version=4/],
  ["-bios ONE -hda TWO", /a BIOS of its own/],
  ["-drive file=fat:rw:folder", /makes a folder into a disk/],
  ["-hda ONE -drive file=TWO,index=0", /both given as drive 0/],
  ["-kernel ARM -device virtio-blk-device,drive=d", /needs a -drive with id=d/],
  ["-kernel PC -serial chardev:c", /no -chardev has id=c/],
  ["-kernel PC -smp many", /cpus takes a number/],
  ["-kernel absent.elf", /could not load kernel 'absent.elf'/],
  ["-kernal PC", /did you mean -kernel/],
  ["-kernel", /needs a value/],
  ["-M virt -nographic", /nothing to run/],
])("%s is refused", async (text, message) => {
  await expect(plan(text)).rejects.toThrow(message);
});

describe("the program", () => {
  const qemu = (text: string, env = {}) => lookaside(["qemu", ...wordsOf(text)], { env });

  test("sends each port where it is told, and takes Lookaside's options too", () => {
    const result = qemu(
      "-kernel PC -smp 2 -device isa-debug-exit -serial file:LOG -serial stdio -debugcon file:LOG --timeout 20",
    );
    expect(result).toMatchObject({
      status: 3,
      stdout: "2",
      stderr: expect.stringMatching(/^lookaside: note: -smp 2.*exited with code 16/s),
    });
    expect(readFileSync(FILES.LOG, "utf8")).toBe("1d");
  });

  test("overwrites no input with a port's output", () => {
    expect(qemu("-kernel PC -hda ONE -serial file:ONE")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("also an input"),
    });
    expect(readFileSync(FILES.ONE, "utf8")).toBe("one");
  });

  test("exits as QEMU would if it is asked to, unless it has a verdict of its own", () => {
    const statuses = ["-kernel PC -device isa-debug-exit", "-kernel ARM", "-kernel ARM --max-instructions 1"].map(
      (text) => qemu(text, { LOOKASIDE_OPTIONS: "-q --qemu-status" }).status,
    );
    expect(statuses).toEqual([33, 7, 124]);
  });

  test("answers what scripts ask, under its one-word name too", () => {
    const { stdout } = spawnSync(process.execPath, [PROGRAM.replace(/\.js$/, "-qemu.js"), "-help"], {
      encoding: "utf8",
    });
    expect(stdout).toMatch(/QEMU.*^-gdb /ms);
    expect(qemu("-machine ?").stdout).toContain("ARM Virtual Machine");
    expect(qemu("-M virt -device help").stdout).toContain("virtconsole");
  });
});
