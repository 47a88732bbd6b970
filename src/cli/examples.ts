import { mkdirSync, readdirSync } from "node:fs";
import { basename, dirname, extname, join, relative, sep } from "node:path";
import { InputError } from "../common/errors.js";
import { printable } from "../common/printable.js";
import { didYouMean } from "../common/suggest.js";
import { decodeText } from "../common/text.js";
import { isSource, loadImage } from "../library/load.js";
import { BOARDS } from "../machines/boards.js";
import { painter } from "../report/style.js";
import { onFile, readIfPresent, readInput } from "../system/files.js";
import { writeOutput } from "../system/output-file.js";
import { standardOutput } from "../system/streams.js";
import { bundledPath } from "./bundled.js";
import type { Command } from "./command.js";

const PROGRAMS = bundledPath("programs");

interface Example {
  /** Such as `arm/remap`. */
  readonly name: string;
  readonly path: string;
}

export const command: Command = {
  operands: "[name] [folder]",
  options: {},
  examples: [
    ["examples", "list them all"],
    ["examples x86", "list those of one group"],
    ["examples x86/remap", "copy one, with the files that it includes, to the current folder"],
  ],
  async run([name = "", folder = "."]) {
    const all = findExamples();
    const group = all.filter((example) => name === "" || example.name.startsWith(`${name.replace(/\/$/, "")}/`));
    if (group.length > 0) list(group);
    else await copy(choose(name, all), folder);
    return 0;
  },
};

function findExamples(): Example[] {
  return readdirSync(PROGRAMS, { recursive: true, encoding: "utf8" })
    .filter(isSource)
    .map((file) => ({ name: file.slice(0, -extname(file).length).replaceAll(sep, "/"), path: join(PROGRAMS, file) }))
    .sort((first, second) => (first.name < second.name ? -1 : 1));
}

/** The group and the extension may be left out. */
function choose(given: string, all: readonly Example[]): Example {
  const name = isSource(given) ? given.slice(0, -extname(given).length) : given;
  const found = all.filter((example) => example.name === name || example.name.endsWith(`/${name}`));
  if (found.length === 1) return found[0];
  if (found.length > 1) throw new InputError(`"${given}" could be ${found.map((each) => each.name).join(" or ")}`);
  const names = all.flatMap((example) => [example.name, basename(example.name)]);
  throw new InputError(`there is no example "${given}"${didYouMean(name, names) || "; lookaside examples lists them"}`);
}

/** The lines of the comment that a program starts with. */
function header({ path }: Example): string[] {
  const [comment] = /^(?:(?:@|#|\/\/).*\n)*/.exec(decodeText(readInput(path))) ?? [""];
  return comment.split("\n").map((line) => line.replace(/^(@|#|\/\/)\s*/, ""));
}

function list(examples: readonly Example[]): void {
  const paint = painter(standardOutput.hasColour);
  const width = Math.max(...examples.map(({ name }) => name.length)) + 2;
  const room = standardOutput.isTerminal ? Math.max((process.stdout.columns || 80) - width - 1, 20) : Infinity;
  const lines = examples.map((example) => {
    const [sentence] = header(example)
      .join(" ")
      .split(/(?<=\.)\s|\sexpect:/);
    const summary = sentence.length > room ? `${sentence.slice(0, room - 3)}...` : sentence;
    return `${paint("name", example.name.padEnd(width))}${summary}`.trimEnd();
  });
  standardOutput.write(`${lines.join("\n")}\n\nCopy one to the current folder with: lookaside examples NAME\n`);
}

async function copy(example: Example, folder: string): Promise<void> {
  const group = example.name.split("/")[0];
  const files = new Map([[basename(example.path), readInput(example.path)]]);
  const readFile = (path: string): Uint8Array | undefined => {
    const bytes = readIfPresent(path);
    if (bytes) files.set(relative(dirname(example.path), path), bytes);
    return bytes;
  };
  const machine = BOARDS.find(({ name }) => name === group)?.name;
  await loadImage(example.path, { machine, readFile });

  const copies = [...files].map(([name, bytes]) => ({ path: join(folder, name), bytes }));
  const clash = copies.find(({ path, bytes }) => Buffer.compare(readIfPresent(path) ?? bytes, bytes) !== 0);
  if (clash) throw new InputError(`${clash.path} exists and is different; name another folder after the example`);
  for (const { path, bytes } of copies) {
    onFile("create", dirname(path), () => mkdirSync(dirname(path), { recursive: true }));
    writeOutput(path, bytes);
  }
  const isTest = header(example).some((line) => /^(call|given):/.test(line));
  const options =
    header(example)
      .find((line) => line.startsWith("options:"))
      ?.slice("options:".length) ?? "";
  const run = `lookaside run ${copies[0].path}${machine && machine !== "arm" && machine !== "x86" ? ` --machine ${machine}` : ""}${options}`;
  standardOutput.write(
    printable(
      `Copied ${copies.map(({ path }) => path).join(", ")}. Try:\n\n  ${isTest ? `lookaside test ${copies[0].path}` : run}\n`,
      true,
    ),
  );
}
