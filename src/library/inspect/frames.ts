import { Attribute, Tag } from "../../image/dwarf/constants.js";
import type { Entry } from "../../image/dwarf/unit.js";
import { callSiteOf, type FileLine } from "../../image/names.js";
import { addressWithin, stackPointerOf } from "../../machines/unwind/frame.js";
import { describeFrame, type StackFrame } from "../../machines/unwind/stack.js";
import { frames } from "../../machines/unwind/unwinder.js";
import type { Emulator } from "../emulator.js";
import type { Declarations } from "./declarations.js";
import { Value } from "./value.js";
import { Activation } from "./variables.js";

export interface Variable {
  readonly name: string;
  readonly isArgument: boolean;
  readonly value: Value;
}

/** One function of the call stack, inlined or not. It is valid until the machine changes. */
export interface SourceFrame extends StackFrame {
  readonly line: FileLine | undefined;
  readonly stackPointer: bigint | undefined;
  /** Where it goes on: in a caller, the return address. */
  readonly resumesAt: bigint;
  /** The arguments, and then the locals from the innermost block outwards. */
  variables(): Variable[];
  /** @internal */
  readonly activation: Activation;
  /** @internal Its function, and then the blocks of it that it is in. */
  readonly scopes: readonly Entry[];
}

/** The stack from the innermost frame outwards. Each caller is found when it is first needed. */
export function* sourceFrames(emulator: Emulator, declarations: Declarations): Generator<SourceFrame> {
  const { board, names } = emulator;
  const unwound = frames(board, names);
  const activations: Activation[] = [];
  const activationAt = (depth: number): Activation | undefined => {
    for (let next; activations.length <= depth && !(next = unwound.next()).done;) {
      const outer = activations.length + 1;
      activations.push(new Activation(emulator, next.value, () => activationAt(outer)));
    }
    return activations.at(depth);
  };
  for (let depth = 0, activation; (activation = activationAt(depth)); depth++) {
    const { frame, debug } = activation;
    const functions = functionScopes(activation.scopes);
    let line: FileLine | undefined = names.lineAt(addressWithin(frame));
    for (const [index, described] of describeFrame(names, frame).entries()) {
      const [scopes, owner] = [functions.at(index) ?? [], activation];
      const variables = (): Variable[] =>
        variablesIn(frame.kind === "guess" ? [] : scopes).map((entry) => ({
          name: entry.name ?? "",
          isArgument: entry.tag === Tag.FormalParameter,
          value: new Value(declarations.typeOf(entry.type), owner.storageOf(entry)),
        }));
      const stackPointer = stackPointerOf(board.cpu.code, frame);
      yield { ...described, line, stackPointer, resumesAt: frame.pc, variables, activation, scopes };
      line = debug && described.inlined ? callSiteOf(debug.info, scopes[0]) : undefined;
    }
  }
}

/** Splits scopes by function, innermost function first. */
export function functionScopes(scopes: readonly Entry[]): Entry[][] {
  const functions: Entry[][] = [];
  for (const scope of scopes) {
    if (scope.tag === Tag.LexicalBlock) functions[0].push(scope);
    else functions.unshift([scope]);
  }
  return functions;
}

/** The arguments, and then the locals from the innermost block outwards. */
export function variablesIn(scopes: readonly Entry[]): Entry[] {
  const named = scopes
    .toReversed()
    .flatMap(declaredIn)
    .filter((entry) => entry.name && !entry.has(Attribute.Declaration));
  return [Tag.FormalParameter, Tag.Variable].flatMap((wanted) => named.filter(({ tag }) => tag === wanted));
}

/** In the source's order. An inlined or cloned function leaves out those that it has no place for. */
function declaredIn(scope: Entry): Entry[] {
  const own = scope.children.flatMap((child) => {
    const isBare = child.tag === Tag.LexicalBlock && !child.has(Attribute.LowPc) && !child.has(Attribute.Ranges);
    return isBare ? child.children : child;
  });
  const concrete = new Map(own.map((entry) => [entry.reference(Attribute.AbstractOrigin), entry]));
  const abstract = scope.reference(Attribute.AbstractOrigin)?.children ?? [];
  return [...new Set([...abstract.map((entry) => concrete.get(entry) ?? entry), ...own])];
}
