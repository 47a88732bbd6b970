import { compressArm, expandArm } from "../../encoding/arm/constants.js";
import { PC } from "../../encoding/arm/instruction.js";
import type { Assembler } from "../assembler.js";
import { SourceError } from "../diagnostics.js";
import { instructionBytes } from "./encoder.js";
import type { Mnemonic } from "./mnemonics.js";
import type { Token } from "./operands.js";
import type { State } from "./select.js";

const ADD = 0x02800000;
const SUBTRACT = 0x02400000;
/** `mov r0, r0`, where one addition is enough. */
const NOTHING = 0xe1a00000;

/** One or two constant fields that add up to the value. Like GNU as, it takes the first rotation that serves. */
function split(value: number): number[] | undefined {
  if ((expandArm(compressArm(value) & 0xfff) | 0) === (value | 0)) return [compressArm(value)];
  for (let rotation = 0; rotation < 32; rotation += 2) {
    const rotated = (value << rotation) | (value >>> (32 - rotation));
    const other = [8, 16, 24].find((shift) => (rotated & ~0xff & ~(0xff << shift)) === 0);
    if (other === undefined) continue;
    return [0, other].map((shift) => (((rotation - shift) & 31) << 7) | ((rotated >>> shift) & 0xff));
  }
  return undefined;
}

/** ADRL: two additions to the PC, or two subtractions from it. */
export function emitLongAddress(assembler: Assembler, { cond }: Mnemonic, tokens: Token[], state: State): void {
  const [target] = tokens;
  const label = tokens.length === 2 ? state.reader.asValue(tokens[1]) : undefined;
  if (state.thumb) throw new SourceError("adrl is only an A32 instruction");
  if (!label || target.kind !== "register") throw new SourceError("adrl takes a register and a label");
  assembler.defer(8, (place) => {
    const distance = Number(BigInt.asIntN(32, place.value(label.expression) - place.address - 8n));
    const fields = split(Math.abs(distance));
    if (!fields) throw new SourceError(`adrl cannot reach a target ${distance} bytes away`, label.position);
    const operation = (cond << 28) | (distance < 0 ? SUBTRACT : ADD) | (target.number << 12);
    const [first, second = NOTHING] = fields.map(
      (field, index) => operation | ((index ? target.number : PC) << 16) | field,
    );
    return [first, second].flatMap((word) => instructionBytes(word, 4, false));
  });
}
