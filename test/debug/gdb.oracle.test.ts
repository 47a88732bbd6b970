// Debian's gdb-multiarch against the built program.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { ARM_SPIN, ARM_STALE } from "../support/guests.js";
import { lookaside, PROGRAM } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";
import { ARM_CALLS, X86_CALLS } from "./support.js";

const scratch = scratchFolder();
let images = 0;

function build(source: string, machine: string): string {
  const image = scratch(`${++images}.elf`);
  const path = source.startsWith("programs/") ? source : scratch(`${images}.s`, source);
  expect(lookaside(["asm", path, "--machine", machine, "-o", image]).status).toBe(0);
  return image;
}

function start(program: string, args: string[]) {
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (output += data));
  const says = (pattern: RegExp) => expect.poll(() => output, { timeout: 60_000 }).toMatch(pattern);
  return { child, says, output: () => output, ended: once(child, "close").then(([status]) => ({ status, output })) };
}

async function serve(image: string, ...options: string[]) {
  const server = start(process.execPath, [PROGRAM, "run", image, "--gdb", "0", ...options]);
  await server.says(/target remote 127\.0\.0\.1:\d+\n/);
  const port = /:(\d+)\n/.exec(server.output())![1];
  const gdb = (...commands: string[]) => {
    const script = scratch(`${port}.gdb`, [`target remote 127.0.0.1:${port}`, ...commands].join("\n"));
    return start("sh", ["-c", `exec gdb-multiarch -nx -batch -x "${script}" "${image}" 2>&1`]);
  };
  return { server, gdb, port };
}

function inOrder(...patterns: string[]): RegExp {
  return new RegExp(patterns.join("[^]*"));
}

test.each([
  ["arm", ARM_CALLS, "$r0"],
  ["x86", X86_CALLS, "$rdi"],
])("break, step, watch, registers, memory and reverse execution on %s", async (machine, source, argument) => {
  const { server, gdb } = await serve(build(source, machine));
  const { output } = await gdb(
    ...["break *sum", "continue", `print ${argument}`, "continue", `print ${argument}`, "stepi", "info symbol $pc"],
    ...["reverse-stepi", "info symbol $pc", "reverse-continue", `print ${argument}`, `set ${argument} = 4`, "delete"],
    ...[
      "watch *(int *)&total",
      "continue",
      "info symbol $pc",
      "x/dw &total",
      "stepi",
      "reverse-continue",
      "info symbol $pc",
    ],
    ...["delete", "set *(int *)&total = 77", "monitor print total", "info registers", "continue"],
  ).ended;
  expect(output).toMatch(
    inOrder(
      ...["Breakpoint 1, ", "\\$1 = 3", "\\$2 = 2", "sum \\+ [14] in", "\nsum in", "\\$3 = 3"],
      ...["Old value = 0\nNew value = 10", "\ndone in", ":\t10\n", "Old value = 10\nNew value = 0", "\nstore in"],
      ...["total = 0x4d", "\n(cpsr|eflags) ", "exited normally"],
    ),
  );
  expect(await server.ended).toMatchObject({ status: 0, output: expect.stringContaining("exited with code 0") });
});

test.each(["-marm", "-mthumb"])("GDB goes back by lines and calls in C: %s", async (isa) => {
  const source =
    "int twice(int n) {\n  return 2 * n;\n}\nvoid work(void) {\n  int a = twice(2);\n  a = twice(a);\n  for (;;);\n}\n";
  const files = [
    scratch("start.s", ".global _start; _start: ldr sp, =0x40100000; bl work\n"),
    scratch("work.c", source),
  ];
  execFileSync("arm-none-eabi-gcc", [
    "-g",
    "-march=armv7-a",
    isa,
    "-nostdlib",
    "-Wl,-Ttext=0x40010000",
    ...files,
    "-o",
    scratch("c.elf"),
  ]);
  const { gdb } = await serve(scratch("c.elf"));
  const commands = [
    "advance work",
    "next",
    "next",
    "print a",
    "reverse-next",
    "print a",
    "step",
    "reverse-finish",
    "reverse-continue",
    "kill",
  ];
  const { output } = await gdb(...commands).ended;
  expect(output).toMatch(
    inOrder("\\$1 = 8", "\\$2 = 4", "twice \\(n=4\\)", "a = twice\\(a\\)", "No more reverse-execution history"),
  );
});

test("GDB stops at a finding, and monitor shows the MMU and goes to the origin", async () => {
  const { server, gdb } = await serve(build(ARM_STALE, "arm"));
  const commands = [
    "continue",
    "monitor walk",
    "print/x $ttbr0",
    "monitor origin",
    "maintenance flush register-cache",
    "info symbol $pc",
    "detach",
  ];
  const { output } = await gdb(...commands).ended;
  expect(output).toMatch(
    inOrder("error\\[tlb-stale\\]", "received signal", "level-1 entry", "STALE", "\\$1 = 0x400", "\nremap in"),
  );
  expect((await server.ended).status).toBe(1);
});

test.each([
  ["elf64-x86-64", "$rax"],
  ["elf32-i386", "$eax"],
])("a connection survives the switch from 32- to 64-bit mode: %s", async (format, register) => {
  const image = build("programs/x86/remap.s", "x86");
  execFileSync("objcopy", ["-O", format, image]);
  const { gdb } = await serve(image);
  const { output } = await gdb(
    "stepi",
    "print/x $efer",
    "break *victim",
    "continue",
    "print/x $efer",
    "stepi",
    `print/x ${register}`,
    "kill",
  ).ended;
  expect(output).toMatch(
    inOrder("\\$1 = 0x0\n", "Breakpoint 1, ", "\\$2 = 0x[5d]0", "tlb-stale", "\\$3 = 0x22222222", "killed"),
  );
});

test("after garbage from another client, GDB connects and can interrupt", async () => {
  const image = build(ARM_SPIN.replace("spin:", "mov r1, #0x09000000; mov r0, #'!'; str r0, [r1]; spin:"), "arm");
  const { server, gdb, port } = await serve(image);
  for (const garbage of ["$m,#zz$$\xff#00$Z0,40010010,4#", `POST / HTTP/1.1\r\n\r\n$k#6b`]) {
    await once(connect(Number(port), "127.0.0.1").end(garbage).resume(), "close");
  }
  expect(lookaside(["run", image, "--gdb", port])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("it is in use"),
  });
  const client = gdb("continue", "print $r4 > 0", "kill");
  await server.says(/!/);
  client.child.kill("SIGINT");
  expect((await client.ended).output).toMatch(inOrder("signal SIGINT", "\\$1 = 1"));
  expect(await server.ended).toMatchObject({ status: 4, output: expect.stringContaining("killed by GDB") });
});
