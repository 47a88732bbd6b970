// Reads registers in braces: `{r0-r3, lr}`, `{s0, s1}`, `{q4-q7}`, `{d0[1], d2[1]}` or `{d0[]-d3[]}`.
import { NONE } from "../../encoding/arm/instruction.js";
import { ALL_LANES, packList } from "../../encoding/arm/register-lists.js";
import type { Assembler } from "../assembler.js";
import type { Cursor } from "../cursor.js";

interface Member {
  readonly bank: string;
  /** A Q register is two D registers. */
  readonly first: number;
  readonly last: number;
  readonly lane: number;
}

/** The opening brace is at `position`, and has been read. `canonical` gives a register's name with its number. */
export function readRegisterList(
  cursor: Cursor,
  assembler: Assembler,
  position: number,
  canonical: (name: string) => string,
): { kind: "list" | "singles" | "doubles"; number: number; isUnordered?: boolean } {
  const readLane = (): number => {
    if (cursor.accept("]")) return ALL_LANES;
    const lane = assembler.integer(cursor, "the lane", 0, 7);
    cursor.expect("]");
    return lane;
  };
  let leader: Member | undefined;
  const readMember = (): Member => {
    const start = cursor.position;
    const name = canonical(cursor.expectName("a register"));
    if (!/^([rq](\d|1[0-5])|[sd]([12]?\d|3[01]))$/.test(name)) throw cursor.error(`"${name}" is not a register`, start);
    const number = Number(name.slice(1));
    const lane = name[0] === "d" && cursor.accept("[") ? readLane() : NONE;
    const member =
      name[0] === "q"
        ? { bank: "d", first: 2 * number, last: 2 * number + 1, lane }
        : { bank: name[0], first: number, last: number, lane };
    leader ??= member;
    if (member.bank !== leader.bank) throw cursor.error("the list mixes kinds of register", start);
    if (member.lane !== leader.lane) throw cursor.error("all registers of a list must have the same lane", start);
    return member;
  };

  const numbers: number[] = [];
  cursor.list(() => {
    const start = cursor.position;
    const from = readMember();
    const to = cursor.accept("-") ? readMember() : from;
    if (to.first < from.first) throw cursor.error("the range of registers runs backwards", start);
    for (let number = from.first; number <= to.last; number++) numbers.push(number);
  });
  cursor.expect("}");
  if (leader === undefined) throw cursor.error("the register list is empty", position);
  const { bank, lane } = leader;
  if (bank === "r") return { kind: "list", number: numbers.reduce((bits, number) => bits | (1 << number), 0) };

  const sorted = [...new Set(numbers)].sort((a, b) => a - b);
  const [first, second] = sorted;
  const spacing = bank === "d" && second === first + 2 ? 2 : 1;
  if (sorted.some((number, place) => number !== first + place * spacing)) {
    throw cursor.error("the registers must be consecutive", position);
  }
  return {
    kind: bank === "s" ? "singles" : "doubles",
    number: packList({ first, count: sorted.length, spacing, lane }),
    isUnordered: numbers.some((number, place) => number !== sorted[place]),
  };
}
