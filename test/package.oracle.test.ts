// Installs the package outside the checkout, as a user would.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { scratchFolder } from "./support/scratch.js";

const scratch = scratchFolder();
const source = scratch("source");
const INSTALL = ["install", "--prefer-offline", "--no-audit", "--no-fund"];
/** npm tells its scripts about the project that they belong to. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_)|VITEST)/.test(name)));

function attempt(cwd: string, command: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  return { status, stdout, output: stdout + stderr };
}

function succeed(cwd: string, command: string, ...args: string[]): string {
  const { status, stdout, output } = attempt(cwd, command, ...args);
  expect(status, output).toBe(0);
  return stdout;
}

/** The working tree, with no build in it, as a repository of its own. */
beforeAll(() => {
  const files = succeed(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter(existsSync)) cpSync(file, join(source, file));
  succeed(source, "git", "init", "--quiet");
  succeed(source, "git", "add", "--all");
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  succeed(source, "git", ...settings.flatMap((setting) => ["-c", setting]), "commit", "--quiet", "--message=test");
});

function tarball(): string {
  symlinkSync(resolve("node_modules"), join(source, "node_modules"));
  const name = succeed(source, "npm", "pack", "--silent", "--pack-destination", scratch(""));
  return scratch(name.trim().split("\n").at(-1)!);
}

const LIBRARY_USER = `
import { assemble, createMachine, type Emulator, InputError } from "lookaside";
const machine: Emulator = await createMachine({ image: await assemble("_start: mov r0, #42; wfi", { machine: "arm" }) });
machine.run();
// @ts-expect-error: the types are real ones.
const wrong: number = machine.register("r0");
export const result = [wrong, await createMachine({ machine: "none" }).catch((error) => error instanceof InputError)];
`;

describe.each([
  ["a tarball", tarball],
  ["a git URL", () => `git+${pathToFileURL(source)}`],
])("installed from %s", (kind, specifier) => {
  const write = (name: string, text: string) => scratch(`${kind}/${name}`, text);
  const project = dirname(write("package.json", '{ "private": true, "type": "module" }'));
  const program = join(project, "node_modules/.bin/lookaside");
  beforeAll(() => void succeed(project, "npm", ...INSTALL, specifier()));

  test("the command works", () => {
    expect(succeed(project, program, "--help")).toContain("lookaside run");
    expect(succeed(project, program, "explain", "tlb-stale")).toContain("invlpg");
    succeed(project, program, "examples", "while/remap-wrong");
    const result = attempt(project, program, "run", "remap-wrong.while");
    expect(result).toMatchObject({ status: 1, output: expect.stringContaining("error[tlb-stale]") });
  });

  test("the library works, and its types need no others", () => {
    write("user.ts", LIBRARY_USER);
    const options = ["--strict", "--module", "nodenext", "--target", "es2022", "--lib", "es2022"];
    succeed(project, resolve("node_modules/.bin/tsc"), ...options, "user.ts");
    const script = 'console.log((await import("./user.js")).result.join())';
    expect(succeed(project, process.execPath, "--input-type=module", "--eval", script)).toBe("42,true\n");
  });
});
