// C's ways to name a part of a variable, such as `current->asid` and `spaces[1].table`.
import type { Scanner } from "./scanner.js";
import type { Scope, Value } from "./values.js";

export interface Path {
  readonly name: string;
  readonly steps: readonly ({ readonly member: string } | { readonly index: bigint })[];
}

/** What a path names. */
export interface Lvalue {
  readonly address: bigint;
  /** How many bytes it touches, and its first bit in them. */
  readonly size: number;
  readonly shift: number;
  /** Undefined for an array or a structure, whose value is its address. */
  readonly bits: number | undefined;
  read(): bigint;
}

const MEMBER = /(?:->|\.)[A-Za-z_]\w*/y;
const MOST_STEPS = 64;

/** A name may hold dots, since a symbol may. */
export function dottedPath(word: string, steps: Path["steps"] = []): Path {
  const [name, ...members] = word.split(/(?<=.)\./);
  return { name, steps: [...members.map((member) => ({ member })), ...steps] };
}

/** The steps that follow a name with no space between. Undefined if there are none. */
export function readPath(scanner: Scanner, word: string, readIndex: () => Value): ((scope: Scope) => Path) | undefined {
  const steps: (string | Value)[] = [];
  while (steps.length < MOST_STEPS && scanner.isJoined && scanner.position !== scanner.separator) {
    const { position } = scanner;
    const member = scanner.match(MEMBER);
    if (member?.startsWith("->")) scanner.lastArrow = position;
    if (member !== undefined) steps.push(member.replace(/^\W+/, ""));
    else if (scanner.accept("[")) steps.push(readIndex());
    else break;
  }
  if (steps.length === 0) return undefined;
  return (scope) =>
    dottedPath(
      word,
      steps.map((step) => (typeof step === "string" ? { member: step } : { index: step(scope) })),
    );
}

/** What comes before `->`, and that mark. In `maps buffer->frame` the last arrow is no member's. */
export function readBeforeArrow<Result>(scanner: Scanner, read: (scanner: Scanner) => Result): Result {
  const { position } = scanner;
  try {
    const result = read(scanner);
    scanner.expect("->");
    return result;
  } catch (error) {
    if (scanner.lastArrow < position) throw error;
  }
  [scanner.position, scanner.separator] = [position, scanner.lastArrow];
  const result = read(scanner);
  scanner.expect("->");
  return result;
}
