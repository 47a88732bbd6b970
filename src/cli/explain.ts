import { InputError } from "../common/errors.js";
import { didYouMean } from "../common/suggest.js";
import { decodeText } from "../common/text.js";
import { painter } from "../report/style.js";
import { readInput } from "../system/files.js";
import { standardOutput } from "../system/streams.js";
import { bundledPath } from "./bundled.js";
import type { Command } from "./command.js";

export const command: Command = {
  operands: "[kind]",
  options: { Output: { source: { help: "print the example's source alone, to save and run" } } },
  examples: [
    ["explain", "list the kinds of finding"],
    ["explain tlb-stale", "what it means, a minimal example, and the fix"],
    ["explain tlb-stale --source > tlb-stale.s", "save the example"],
  ],
  run([given], options) {
    const sections = readSections();
    if (given === undefined) {
      if (options.has("source")) throw new InputError("--source needs a kind of finding");
      standardOutput.write(listKinds(sections));
      return 0;
    }
    // A finding's tag may be pasted whole: `error[device:width]`.
    const [name] = given
      .toLowerCase()
      .replace(/^\w+\[|\]:?$/g, "")
      .split(":");
    // A rule or a trap leads to the kind whose section names it.
    const [kind = name] = sections.has(name)
      ? []
      : ([...sections].find(([, text]) => text.toLowerCase().includes(`\`${name}\``)) ?? []);
    const section = sections.get(kind);
    if (section === undefined) {
      const hint = didYouMean(kind, sections.keys()) || `; use one of ${[...sections.keys()].join(", ")}`;
      throw new InputError(`there is no kind of finding "${given}"${hint}`);
    }
    standardOutput.write(options.has("source") ? section.split(/^```.*\n/m)[1] : render(kind, section));
    return 0;
  },
};

/** The manual's page has a section for each kind, whose first code block is the example. */
function readSections(): Map<string, string> {
  const page = decodeText(readInput(bundledPath("docs/findings.md")));
  const sections = page.split(/^## /m).map((section) => /^`(.+)`\n+([^]*)$/.exec(section));
  return new Map(sections.flatMap((parts) => (parts ? [[parts[1], parts[2].trimEnd()] as const] : [])));
}

function listKinds(sections: ReadonlyMap<string, string>): string {
  const paint = painter(standardOutput.hasColour);
  const width = Math.max(...[...sections.keys()].map((kind) => kind.length)) + 2;
  const lines = [...sections].map(([kind, text]) => paint("name", kind.padEnd(width)) + text.split(/(?<=\.)\s/)[0]);
  return `${lines.join("\n")}\n\nFor an example and its fix: lookaside explain KIND\n`;
}

/** Markdown as plain text: code is indented, and a link names its page. */
function render(kind: string, section: string): string {
  const parts = `${section}\n`.split(/^```.*\n/m).map((part, index) => {
    if (index % 2 === 1) return part.replace(/^(?=.)/gm, "    ");
    return part.replace(/\[([^\]]+)\]\(([^)#]+)[^)]*\)/g, (_, text: string, page: string) => {
      return text === page ? `docs/${page}` : `${text} (docs/${page})`;
    });
  });
  return `${painter(standardOutput.hasColour)("bold", kind)}\n\n${parts.join("")}`;
}
