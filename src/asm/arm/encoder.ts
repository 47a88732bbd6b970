import { ALWAYS } from "../../encoding/arm/instruction.js";
import type { MnemonicFields } from "../../encoding/arm/pack.js";
import type { Assembler } from "../assembler.js";
import type { Statement } from "../source.js";
import type { Estimate, Place } from "../target.js";
import type { Mnemonic } from "./mnemonics.js";
import type { Token, ValueToken } from "./operands.js";
import { type Candidate, candidates, type Choice, choose, type Failure, type State } from "./select.js";
import type { Veneers } from "./veneers.js";

export function instructionBytes(word: number, size: number, thumb: boolean): number[] {
  const [low, high] = thumb && size === 4 ? [word >>> 16, word] : [word, word >>> 16];
  return [low & 0xff, (low >> 8) & 0xff, high & 0xff, (high >> 8) & 0xff].slice(0, size);
}

/** A signed word, or NaN for what 32 bits cannot hold. */
function finish(token: ValueToken, value: bigint): number {
  if (token.convertWhole) return token.convertWhole(value);
  if (value >= 1n << 32n || value < -(1n << 32n)) return NaN;
  const word = Number(value) | 0;
  return token.convert ? token.convert(word) : word;
}

/** One instruction, from its parsed form to its bytes: at once if its values are known, and otherwise when they are. */
export class Encoder {
  private readonly options: readonly Candidate[];
  private readonly statement: Statement;

  constructor(
    private readonly assembler: Assembler,
    private readonly mnemonic: Mnemonic,
    tokens: readonly Token[],
    private readonly state: State,
    private readonly fields: MnemonicFields = mnemonic,
  ) {
    this.options = candidates(mnemonic, tokens, state);
    this.statement = assembler.statement;
  }

  /** The encoding, if the values are known already and one fits. */
  tryNow(): Choice | undefined {
    const choice = this.chooseNow();
    return typeof choice === "object" ? choice : undefined;
  }

  emit(veneers?: Veneers): void {
    const { assembler, options, mnemonic, state } = this;
    const choice = this.chooseNow();
    if (choice) return assembler.emit(this.bytes(choice));

    const relative = options[0].arguments
      .map(({ value }) => value)
      .find((value) => typeof value !== "number" && value.from);
    const target = typeof relative === "object" ? relative : undefined;
    const jumps = mnemonic.stem === "b" || (mnemonic.stem === "bl" && !state.thumb && mnemonic.cond !== ALWAYS);
    const detour = jumps && target ? veneers?.note(target.expression, state.thumb) : undefined;
    const encode = (place: Place, size: number): number[] => {
      const fitting = this.linked(place, target).filter(({ encoding }) => encoding.size === size);
      return this.bytes(
        this.choose(fitting, (token) => this.resolve({ ...token, expression: detour?.() ?? token.expression }, place)),
      );
    };
    // An immediate that is not known yet gets a wide encoding, as in GNU as; before UAL there was only the narrow one.
    const [smallest, largest] = [options[0].encoding.size, options[options.length - 1].encoding.size];
    const size = !state.unified && !target ? smallest : largest;
    if (!target || smallest === largest) return assembler.defer(size, (place) => encode(place, size));
    assembler.relax({
      kind: "instruction",
      smallest,
      measure: (estimate) => (this.reaches(estimate, target) ? smallest : largest),
      encode,
    });
  }

  private chooseNow(): Choice | Failure | undefined {
    let complete = true;
    const choice = this.choose(this.options, (token) => {
      const value = token.from ? undefined : this.assembler.known(token.expression);
      complete &&= value !== undefined;
      return value === undefined ? NaN : finish(token, value);
    });
    return complete ? choice : undefined;
  }

  private choose(options: readonly Candidate[], resolve: (token: ValueToken) => number): Choice | Failure {
    return choose(options, this.fields, this.state.it, resolve);
  }

  private bytes(choice: Choice | Failure): number[] {
    if (typeof choice === "function") throw choice();
    if (choice.warning) this.assembler.diagnostics.warn(this.statement, choice.warning);
    return instructionBytes(choice.word, choice.encoding.size, this.state.thumb);
  }

  private resolve(token: ValueToken, place: Place): number {
    const value = token.pointer ? place.pointer(token.expression) : place.value(token.expression);
    if (!token.from) return finish(token, value);
    const pc = place.address + (this.state.thumb ? 4n : 8n);
    return finish(token, BigInt.asIntN(32, value - (token.from === "alignedPc" ? pc & ~3n : pc)));
  }

  /** Whether a 16-bit encoding will do. GNU as leaves a branch to a global symbol wide, for the linker. */
  private reaches(estimate: Estimate, target: ValueToken): boolean {
    const distance = estimate.distance(target.expression);
    const label = estimate.label(target.expression);
    if (distance === undefined || !label || label.binding === "weak") return false;
    if (this.mnemonic.stem === "b") {
      if ((label.binding === "global" && !label.hidden) || (label.type === "function" && !label.thumb)) return false;
    } else if (label.thumbFunction) return false;
    const offset = distance - 4 + (target.from === "alignedPc" ? estimate.offset & 2 : 0);
    const narrow = this.options.filter(({ encoding }) => encoding.size === 2);
    return typeof this.choose(narrow, (token) => finish(token, BigInt(offset))) === "object";
  }

  /**
   * As GNU ld has it: a call to a function is BL or BLX as the function's instruction set demands, whichever was
   * written, and a branch to a weak symbol that nothing defines is a NOP.
   */
  private linked(place: Place, target: ValueToken | undefined): readonly Candidate[] {
    const { mnemonic, state } = this;
    const label = target && place.label(target.expression);
    if (/^b(lx?)?$/.test(mnemonic.stem) && label?.defined === false) {
      return candidates({ ...mnemonic, stem: "nop", cond: state.thumb ? ALWAYS : mnemonic.cond }, [], {
        ...state,
        unified: true,
      });
    }
    if (!/^blx?$/.test(mnemonic.stem) || label?.type !== "function") return this.options;
    const stem = label.thumb === state.thumb || (!state.thumb && mnemonic.cond !== ALWAYS) ? "bl" : "blx";
    return stem === mnemonic.stem ? this.options : candidates({ ...mnemonic, stem }, [target as Token], state);
  }
}
