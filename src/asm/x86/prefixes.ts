/** Prefixes that the source writes as words. */
import { type CodeSize, SEGMENT_PREFIXES } from "../../encoding/x86/instruction.js";
import { SEGMENT_NAMES } from "../../encoding/x86/rows.js";
import { SourceError } from "../diagnostics.js";
import { Group } from "./encode.js";

type Prefix = readonly [Group, number];

const PREFIXES = new Map<string, Prefix>([
  ["lock", [Group.Lock, 0xf0]],
  ...["rep", "repe", "repz", "xrelease"].map((name) => [name, [Group.Repeat, 0xf3]] as const),
  ...["repne", "repnz", "xacquire", "bnd"].map((name) => [name, [Group.Repeat, 0xf2]] as const),
  ...SEGMENT_NAMES.map((name, index) => [name, [Group.Segment, SEGMENT_PREFIXES[index]]] as const),
  ["notrack", [Group.Segment, 0x3e]],
]);

/** The group and byte of a lower-case prefix, if the word is one. */
export function prefixNamed(name: string, codeSize: CodeSize): Prefix | undefined {
  const [, kind, detail] = /^(data|addr|rex)(16|32|64|\.w?r?x?b?|)$/.exec(name) ?? [];
  if (kind === undefined) return PREFIXES.get(name);
  const expected = kind === "data" ? (codeSize === 16 ? "32" : "16") : codeSize === 32 ? "16" : "32";
  if (kind === "rex" ? codeSize !== 64 : detail !== expected) {
    throw new SourceError(`there is no prefix ${name} in ${codeSize}-bit code`);
  }
  if (kind !== "rex") return kind === "data" ? [Group.OperandSize, 0x66] : [Group.AddressSize, 0x67];
  const letters = detail === "64" ? "w" : detail;
  return [
    Group.Rex,
    [..."bxrw"].reduce((byte, letter, bit) => (letters.includes(letter) ? byte | (1 << bit) : byte), 0x40),
  ];
}
