/** What the assembler gains on the card, so that a whole card is one source file. */
import type { Assembler } from "../../asm/assembler.js";
import type { Cursor } from "../../asm/cursor.js";
import { SourceError } from "../../asm/diagnostics.js";
import { type OutputSection, roundUp } from "../../asm/layout.js";
import type { Extension } from "../../asm/target.js";
import { InputError } from "../../common/errors.js";
import { EARS, encodePort, PACKAGE_SIZE, PORT_SIZE, SL } from "../../mmu/package/layout.js";

/** A package's sections start at multiples of this, so that running off one reaches no other. The first is left out. */
const SPACING = 0x10000n;
const STANDARD_SECTION = /^\.(text|rodata|data|bss|note|ARM|init_array|eh_frame)\b/;

const packageNumber = (cursor: Cursor, assembler: Assembler): number => assembler.integer(cursor, "a package", 0, 255);

/** `.package NUMBER [, EAR]` enters the section that holds that package's memory of that EAR; code by default. */
function enterPackage(cursor: Cursor, assembler: Assembler): void {
  const owner = packageNumber(cursor, assembler);
  const ear = cursor.accept(",") ? cursor.match(new RegExp(`${EARS.join("|")}`, "iy"))?.toUpperCase() : "X-";
  if (!ear) throw cursor.expected(`an EAR (${EARS.join(", ")})`);
  const flags = { loaded: true, writable: ear[0] === "W", executable: ear[0] === "X", type: "progbits" as const };
  assembler.subsection = assembler.section(`.package.${owner}.${ear}`, flags).subsection(0);
}

/** `.port PACKAGE, ...` writes a PORT that admits those packages. */
function writePort(cursor: Cursor, assembler: Assembler): void {
  const packages: number[] = [];
  if (!cursor.atEnd) cursor.list(() => packages.push(packageNumber(cursor, assembler)));
  const { section } = assembler.subsection;
  section.alignment = Math.max(section.alignment, 4);
  assembler.target.data?.();
  // Padding here would part the PORT from its label.
  assembler.defer(PORT_SIZE, ({ address }) => {
    if (address % 4n !== 0n) throw new SourceError("a PORT must be word-aligned: put .balign 4 before its label");
    return encodePort(packages);
  });
}

/** `.text`, `.data` and the like belong to SL. Other names are for a linker script: SL would be a dangerous guess. */
function place(sections: readonly OutputSection[], isPlaced: (name: string) => boolean): void {
  const ends = new Map<number, bigint>();
  for (const section of sections) {
    const [, number, ear] = /^\.package\.(\d{1,3})\.(..)$/.exec(section.name) ?? [];
    if (!ear && section.size > 0 && !STANDARD_SECTION.test(section.name) && !isPlaced(section.name)) {
      throw new InputError(
        `section ${section.name} is in no package: use .package or --section-start, or run the ELF file that a linker script gives`,
      );
    }
    const owner = Number(number ?? SL);
    // Instructions do not make such a section code: they may be an application that the OS will copy.
    if (ear) section.flags.executable = ear === "X-";
    const address = roundUp((ends.get(owner) ?? BigInt(owner * PACKAGE_SIZE)) + 1n, SPACING);
    section.placement = { address };
    if (section.size > 0) ends.set(owner, address + BigInt(section.size));
  }
}

export const CARD_EXTENSION: Extension = { directives: { ".package": enterPackage, ".port": writePort }, place };
