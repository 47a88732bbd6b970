import { hex } from "../../common/format.js";
import { brokenConstraint, traps } from "../../encoding/arm/constraints.js";
import type { Encoding, Operand } from "../../encoding/arm/encoding.js";
import { ALWAYS } from "../../encoding/arm/instruction.js";
import { type MnemonicFields, pack } from "../../encoding/arm/pack.js";
import { SourceError } from "../diagnostics.js";
import { type Mnemonic, stemOf } from "./mnemonics.js";
import type { Token, ValueToken } from "./operands.js";
import { extensionSpellings, typesAgree } from "./simd-spellings.js";
import { type Context, spellings } from "./spellings.js";
import { type Argument, Matcher, templates } from "./templates.js";

/** An encoding whose shape the operands have. Their values may yet rule it out. */
export interface Candidate {
  readonly encoding: Encoding;
  readonly arguments: readonly Argument[];
}

export interface State extends Omit<Context, "setFlags"> {
  /** ITSTATE: 0 outside an IT block. */
  readonly it: number;
}

function agrees(encoding: Encoding, mnemonic: Mnemonic, { thumb, unified, it }: State): boolean {
  const { syntax, template } = encoding;
  const { stem, variable, qualifiers } = syntax;
  if (thumb && mnemonic.size !== undefined && mnemonic.size !== encoding.size) return false;
  // Before UAL, the 16-bit instructions that set the flags had no `s`.
  if (variable === "S" && (mnemonic.setFlags ? it !== 0 : it === 0 && unified)) return false;
  if (variable !== "s" && variable !== "S" && mnemonic.setFlags !== (stem !== stemOf(encoding))) return false;

  const conditional = mnemonic.cond !== ALWAYS;
  if (thumb ? (encoding.conditionMask !== 0) !== (conditional && it === 0) : conditional && !encoding.conditionMask) {
    return false;
  }
  if (encoding.simd) return typesAgree(qualifiers, mnemonic.qualifiers) && (!mnemonic.quad || template.includes("<Q"));
  if (mnemonic.quad) return false;
  const wanted = qualifiers === ".w" || qualifiers === ".n" ? "" : qualifiers;
  if (wanted === mnemonic.qualifiers || variable === "xyz") return true;
  if (stem[0] !== "v") return false;
  // A transfer may state its size or leave it out.
  return (stem === "vmov" && mnemonic.qualifiers === "") || wanted === "" || typesAgree(wanted, mnemonic.qualifiers);
}

/** The encodings that could be meant, best first. It throws if there are none. */
export function candidates(mnemonic: Mnemonic, tokens: readonly Token[], state: State, withSimd = false): Candidate[] {
  const { thumb, unified, reader } = state;
  const matcher = new Matcher(reader);
  const found: Candidate[] = [];
  const demandsNarrow = mnemonic.size === 2 || !unified;
  const context = { thumb, unified, reader, setFlags: mnemonic.setFlags };
  let refused: Encoding | undefined;
  const { stem, qualifiers } = mnemonic;
  const isExtension = stem[0] === "v" && stem !== "vldr" && stem !== "vstr" && !/^vm(rs|sr)/.test(stem);
  const readings = isExtension
    ? extensionSpellings({ stem, tokens, qualifiers }, context)
    : spellings({ stem, tokens }, context);
  for (const spelling of readings) {
    const meant = isExtension ? { ...mnemonic, qualifiers: spelling.qualifiers ?? "" } : mnemonic;
    for (const template of templates(thumb, spelling.stem, withSimd)) {
      const { encoding } = template;
      if (encoding.size === 2 ? spelling.wide && !demandsNarrow : spelling.narrow) continue;
      const matched = matcher.match(template, spelling.tokens);
      if (matched && agrees(encoding, meant, state)) found.push({ encoding, arguments: matched });
      else if (matched) refused = encoding;
    }
  }
  if (found.length > 0)
    return thumb ? found.sort((first, second) => first.encoding.size - second.encoding.size) : found;
  if (isExtension && !withSimd) return candidates(mnemonic, tokens, state, true);
  throw refused ? refusal(refused, mnemonic, state) : mismatch(mnemonic.stem, thumb, matcher.furthest, tokens);
}

function refusal(encoding: Encoding, { stem, cond, size, setFlags, qualifiers }: Mnemonic, state: State): SourceError {
  if (cond !== ALWAYS && state.thumb && state.it === 0 && stem !== "b") {
    return new SourceError("a conditional Thumb instruction needs an IT instruction before it");
  }
  if (cond !== ALWAYS && !state.thumb && !encoding.conditionMask)
    return new SourceError(`${stem} cannot be conditional`);
  if (size && state.thumb) return new SourceError(`${stem} has no ${8 * size}-bit encoding with these operands`);
  if (setFlags) return new SourceError(`${stem} cannot set the flags with these operands`);
  if (qualifiers) return new SourceError(`${stem} has no form ${stem}${qualifiers} with these operands`);
  return new SourceError(`${stem} needs a suffix, as in ${encoding.template.split(" ")[0].replace(/[{}]/g, "")}`);
}

function mismatch(stem: string, thumb: boolean, position: number, tokens: readonly Token[]): SourceError {
  const rows = templates(thumb, stem, stem[0] === "v");
  if (rows.length === 0 && templates(!thumb, stem, false).length > 0 && stem !== "neg") {
    return new SourceError(`${stem} is only ${thumb ? "an A32" : "a Thumb"} instruction`);
  }
  const wide = rows.filter(({ encoding }) => encoding.size === 4);
  const forms = (wide.length > 0 ? wide : rows).map(({ encoding }) =>
    encoding.template
      .replace(/^\S+/, stem)
      .replace(/<([^>]+)>/g, (_all, name: string) =>
        /^\dD|table/.test(name)
          ? "list"
          : /imm|onst|byte|right/.test(name)
            ? "imm"
            : name.replace(/(?<=label|align).*/, ""),
      ),
  );
  const shown = [...new Set(forms)];
  const hint = shown.length > 0 ? `; it takes ${shown.slice(0, 3).join(" or ")}${shown.length > 3 ? " ..." : ""}` : "";
  if (position === Infinity) return new SourceError(`${stem} needs more operands${hint}`);
  return new SourceError(`${stem} cannot take this operand${hint}`, position > 0 ? position : tokens.at(0)?.position);
}

export interface Choice {
  readonly encoding: Encoding;
  readonly word: number;
  /** Why the instruction is UNPREDICTABLE, if it is. */
  readonly warning?: string;
}

/** Makes the error that says why no candidate fits, for a caller that needs it. */
export type Failure = () => SourceError;

/** The first candidate that can hold its operands and breaks no rule, or else that breaks only a mild one. */
export function choose(
  options: readonly Candidate[],
  fields: MnemonicFields,
  it: number,
  resolve: (token: ValueToken) => number,
): Choice | Failure {
  let doubtful: Choice | undefined;
  let failure: Failure = () => new SourceError("no encoding fits");
  let rank = -1;
  for (const { encoding, arguments: given } of options) {
    const values = given.map(({ value }, index) => {
      if (typeof value === "number") return value;
      const number = resolve(value);
      return number === 0 && value.minusZero && /^\+?-/.test(encoding.syntax.operands[index].name) ? -0 : number;
    });
    const packed = values.includes(NaN)
      ? { misfit: encoding.syntax.operands[values.findIndex(isNaN)] }
      : pack(encoding, values, fields);
    if ("misfit" in packed) {
      // The first of the widest encodings is the one that the user wrote.
      const index = encoding.syntax.operands.indexOf(packed.misfit);
      if (encoding.size > rank) failure = () => misfit(packed.misfit, given[index], values[index]);
      rank = Math.max(rank, encoding.size);
      continue;
    }
    const instruction = encoding.decode(packed.word);
    const broken = brokenConstraint(instruction, it);
    if (!broken) return { encoding, word: packed.word };
    if (traps(instruction) || broken.message.includes("IT"))
      [failure, rank] = [() => new SourceError(broken.message), 8];
    else doubtful ??= { encoding, word: packed.word, warning: `unpredictable: ${broken.message}` };
  }
  return doubtful ?? failure;
}

function misfit({ name, kind }: Operand, { value: token, position }: Argument, value: number): SourceError {
  let message = "this instruction's encoding cannot hold this operand";
  if (typeof token !== "number" && token.from) {
    const near = token.pointer === false && kind.syntax !== "label" ? " (a literal pool needs a .ltorg nearby)" : "";
    message = `the target is out of range or misaligned, at ${value} bytes from the PC${near}`;
  } else if (kind.syntax === "shift") message = "the shift is out of range";
  else if (typeof token !== "number" && token.convertWhole) message = "no encoding of this data type has this constant";
  else if (name.startsWith("align")) message = `this instruction cannot have the alignment :${value}`;
  else if (kind.syntax === "elements") message = "this instruction cannot take this list of registers";
  else if (Number.isNaN(value)) message = "the value does not fit in 32 bits";
  else if (name === "const" || name === "thumbConst") {
    message = `${hex(value)} is not a constant that an instruction can hold; load it with ldr =`;
  } else if (kind.syntax === "number" || kind.syntax === "float") message = `${value} is out of range here`;
  else if (name.endsWith("+1")) message = "this must be the register after the one before it";
  return new SourceError(message, position);
}
