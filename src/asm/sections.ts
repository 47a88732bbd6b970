import type { Statement } from "./source.js";
import type { Encoder, Variable } from "./target.js";

export interface Position {
  readonly fragment: Fragment;
  readonly offset: number;
}

/** Bytes that are worked out once every address is known. */
export interface Fixup extends Position {
  readonly encode: Encoder;
  readonly statement: Statement;
}

/** The source line of everything from here to the next mark. */
export interface LineMark extends Position {
  readonly file: string;
  readonly line: number;
}

const NO_BYTES = new Uint8Array(0);

/** A run of bytes of known length, and then perhaps something whose size relaxation decides. */
export class Fragment {
  /** From the start of the section; relaxation sets it. */
  offset = 0;
  length = 0;
  /** May be longer than `length`, or shorter: the rest is zero. */
  bytes = NO_BYTES;
  tail: { readonly variable: Variable; readonly statement: Statement; size: number } | undefined = undefined;

  constructor(readonly section: Section) {}

  append(bytes: ArrayLike<number>): void {
    const needed = this.length + bytes.length;
    if (needed > this.bytes.length) {
      const grown = new Uint8Array(Math.max(needed, 2 * this.bytes.length, 32));
      grown.set(this.bytes);
      this.bytes = grown;
    }
    for (let index = 0; index < bytes.length; index++) this.bytes[this.length + index] = bytes[index];
    this.length = needed;
  }
}

export class Subsection {
  readonly fragments: Fragment[];
  readonly lines: LineMark[] = [];
  /** The fragment that is being added to. */
  last: Fragment;

  constructor(readonly section: Section) {
    this.last = new Fragment(section);
    this.fragments = [this.last];
  }

  startFragment(): void {
    this.last = new Fragment(this.section);
    this.fragments.push(this.last);
  }
}

export interface SectionFlags {
  /** Whether it is part of the memory image, unlike `.comment` or `.debug_info`. */
  loaded: boolean;
  writable: boolean;
  executable: boolean;
  type: "progbits" | "nobits" | "note";
}

/** A section as the source names it. Layout may join several, such as `.text` and `.text.startup`. */
export class Section {
  readonly fixups: Fixup[] = [];
  alignment = 1;
  /** Relaxation sets it. */
  size = 0;
  /** Layout sets it. */
  address = 0n;
  private readonly numbered = new Map<number, Subsection>();

  constructor(
    readonly name: string,
    readonly flags: SectionFlags,
  ) {}

  subsection(number: number): Subsection {
    let subsection = this.numbered.get(number);
    if (!subsection) this.numbered.set(number, (subsection = new Subsection(this)));
    return subsection;
  }

  /** In the order of their bytes. */
  subsections(): Subsection[] {
    return [...this.numbered].sort(([first], [second]) => first - second).map(([, subsection]) => subsection);
  }

  fragments(): Fragment[] {
    return this.subsections().flatMap((subsection) => subsection.fragments);
  }
}

/** The flags that a section's name implies. A name that implies none is loaded, as a kernel's linker script would. */
export function impliedFlags(name: string): SectionFlags {
  const zeroed = /^\.[st]?bss(\.|$)/.test(name);
  return {
    loaded: !/^\.(debug|comment|stab|discard|ARM\.attributes|note\.GNU-stack|note\.gnu\.property)/.test(name),
    writable: zeroed || /^\.([st]?data|init_array|fini_array)(\.|1?$)/.test(name),
    executable: /^\.(text(\.|$)|init$|fini$)/.test(name),
    type: zeroed ? "nobits" : name.startsWith(".note") ? "note" : "progbits",
  };
}
