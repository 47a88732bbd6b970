import { assemble, type AssembledImage, type AssembleOptions } from "../asm/assemble.js";
import { guessBits, guessMachine, sampleSource } from "../asm/guess.js";
import { Files } from "../asm/source.js";
import { InputError } from "../common/errors.js";

type Dialect = Pick<AssembleOptions, "target" | "extension">;

const arm = async (): Promise<Dialect> => ({ target: (await import("../asm/arm/target.js")).armTarget });

/** Each machine's assembler. Only the one in use is loaded. */
const DIALECTS: Readonly<Record<string, (bits: () => 32 | 64) => Promise<Dialect>>> = {
  arm,
  card: async () => ({ ...(await arm()), extension: (await import("./card/directives.js")).CARD_EXTENSION }),
  gpt: arm,
  arm64: async () => ({ target: (await import("../asm/arm64/target.js")).arm64Target }),
  x86: async (bits) => {
    const { i386Target, x86Target } = await import("../asm/x86/target.js");
    return { target: bits() === 32 ? i386Target : x86Target };
  },
};

export const SOURCE_MACHINES = Object.keys(DIALECTS);

export interface SourceOptions extends Omit<AssembleOptions, keyof Dialect | "name"> {
  /** By default it is worked out from the source. */
  readonly machine?: string;
  /** x86: the mode until the first `.code` directive. By default it too is worked out. */
  readonly bits?: 32 | 64;
}

export interface Program {
  readonly image: AssembledImage;
  readonly machine: string;
}

/** Builds assembly source or, if the name ends in `.while`, a WHILE program. */
export async function buildSource(
  name: string,
  source: string | Uint8Array,
  options: SourceOptions = {},
): Promise<Program> {
  if (/\.while$/i.test(name)) {
    const { machine = "arm", placements, entry } = options;
    if (machine !== "arm") throw new InputError(`a WHILE program runs on the arm machine, not on ${machine}`);
    if (placements?.size || entry !== undefined) throw new InputError("a WHILE program's addresses are fixed");
    const { compileWhile } = await import("../while/compile.js");
    return { image: compileWhile(source, { ...options, name }), machine };
  }
  const sample = (): string[] => sampleSource(name, source, new Files(options.readFile, options.includeFolders ?? []));
  const machine = options.machine ?? guessMachine(name, sample());
  if (!Object.hasOwn(DIALECTS, machine)) throw new InputError(`there is no assembler for the machine "${machine}"`);
  const dialect = await DIALECTS[machine](() => options.bits ?? guessBits(sample()));
  return { image: assemble(source, { ...options, ...dialect, name }), machine };
}
