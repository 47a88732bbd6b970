import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { PROGRAM } from "./program.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A page of docs/, as the text under each `##` heading. */
export function readSections(page: string): [heading: string, text: string][] {
  const [, ...sections] = readFileSync(join(ROOT, "docs", page), "utf8").split(/^#{1,2} (?=[A-Z`].*\n\n)/m);
  return sections.map((text) => [text.slice(0, text.indexOf("\n")), text]);
}

/**
 * Does what a piece of the manual shows, in a new folder where Lookaside is installed, and returns each command's exit
 * status. A code block with a name after its language is saved under that name. In a `console` block each `$` command
 * is run and must print the lines below it, in which `...` stands for any text.
 */
export function followManual(text: string, folder: string): (number | null)[] {
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  symlinkSync(ROOT, join(folder, "node_modules/lookaside"));
  symlinkSync(PROGRAM, join(folder, "node_modules/.bin/lookaside"));
  const PATH = [join(folder, "node_modules/.bin"), dirname(process.execPath), process.env.PATH].join(delimiter);
  const statuses = [];
  for (const [, language, name, body] of text.matchAll(/^```(\w+) ?(\S*)\n([^]*?)^```$/gm)) {
    if (name) writeFileSync(join(folder, name), body);
    if (language !== "console") continue;
    for (const [command, ...lines] of body
      .split(/^\$ /m)
      .slice(1)
      .map((part) => part.trimEnd().split("\n"))) {
      const options = { cwd: folder, env: { PATH }, encoding: "utf8", timeout: 100_000 } as const;
      const { status, stdout } = spawnSync("sh", ["-c", `exec 2>&1; ${command}`], options);
      const literals = lines
        .join("\n")
        .split(/\n?\.\.\.\n?/)
        .map((part) => part.replace(/[^\w\s]/g, "\\$&"));
      if (!new RegExp(`^${literals.join("[^]*")}$`).test(stdout.trimEnd())) {
        expect(stdout.trimEnd(), command).toBe(lines.join("\n"));
      }
      statuses.push(status);
    }
  }
  return statuses;
}
