import type { Assembler } from "../assembler.js";
import type { Cursor } from "../cursor.js";
import { impliedFlags, type SectionFlags, type Subsection } from "../sections.js";
import type { Directive, Directives } from "../target.js";

/** Reads `, "flags", @type`, or the older `, #alloc, #execinstr`. They add to what the name implies. */
function parseFlags(name: string, cursor: Cursor): SectionFlags {
  const flags = impliedFlags(name);
  const position = cursor.position;
  let letters: string;
  if (cursor.peek() === "#") {
    const words = cursor.rest();
    letters = (words.includes("alloc") ? "a" : "") + (words.includes("write") ? "w" : "");
    letters += words.includes("execinstr") ? "x" : "";
  } else letters = cursor.string();
  const unknown = /[^awxMSGRoe?]/.exec(letters)?.[0];
  if (unknown) throw cursor.error(`the section flag "${unknown}" is not supported`, position);
  flags.writable ||= letters.includes("w");
  flags.executable ||= letters.includes("x");
  flags.loaded &&= letters.includes("a") || flags.writable || flags.executable || name.startsWith(".rodata");
  if (cursor.accept(",")) {
    cursor.match(/[@%]/y);
    // On ARM an `@type` is a comment, which leaves nothing here.
    const type = cursor.atEnd ? flags.type : cursor.expectName("a section type");
    flags.type = type === "nobits" || type === "note" ? type : "progbits";
    // Entry sizes and groups guide a linker in dropping duplicates.
    if (cursor.accept(",")) cursor.rest();
  }
  return flags;
}

function subsectionNumber(cursor: Cursor, assembler: Assembler): number {
  return cursor.atEnd ? 0 : assembler.integer(cursor, "the subsection", 0, 8192);
}

function parseSection(cursor: Cursor, assembler: Assembler): Subsection {
  const name = cursor.peek() === '"' ? cursor.string() : cursor.match(/[^\s,]+/y);
  if (!name) throw cursor.expected("a section name");
  let more = cursor.accept(",");
  let number = 0;
  if (more && /\d/.test(cursor.peek())) {
    number = subsectionNumber(cursor, assembler);
    more = cursor.accept(",");
  }
  return assembler.section(name, more ? parseFlags(name, cursor) : undefined).subsection(number);
}

export function sectionDirectives(): Directives {
  let previous: Subsection | undefined;
  const stack: [current: Subsection, previous: Subsection | undefined][] = [];
  const enter = (assembler: Assembler, subsection: Subsection): void => {
    previous = assembler.subsection;
    assembler.subsection = subsection;
  };
  const standard =
    (name: string): Directive =>
    (cursor, assembler) =>
      enter(assembler, assembler.section(name).subsection(subsectionNumber(cursor, assembler)));
  return {
    ".text": standard(".text"),
    ".data": standard(".data"),
    ".bss": standard(".bss"),
    ".section": (cursor, assembler) => enter(assembler, parseSection(cursor, assembler)),
    ".subsection": (cursor, assembler) => standard(assembler.subsection.section.name)(cursor, assembler),
    ".pushsection": (cursor, assembler) => {
      stack.push([assembler.subsection, previous]);
      enter(assembler, parseSection(cursor, assembler));
    },
    ".popsection": (cursor, assembler) => {
      const saved = stack.pop();
      if (!saved) throw cursor.error(".popsection has no .pushsection", 0);
      [assembler.subsection, previous] = saved;
    },
    ".previous": (cursor, assembler) => {
      if (!previous) throw cursor.error(".previous has no earlier section to return to", 0);
      enter(assembler, previous);
    },
  };
}
