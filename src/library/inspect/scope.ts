// What the names of an expression mean.
import { InputError } from "../../common/errors.js";
import { didYouMean } from "../../common/suggest.js";
import { Attribute, Tag } from "../../image/dwarf/constants.js";
import type { Entry } from "../../image/dwarf/unit.js";
import type { DebugPlace } from "../../image/names.js";
import type { Emulator } from "../emulator.js";
import type { Declaration, Declarations } from "./declarations.js";
import { functionScopes, type SourceFrame, variablesIn } from "./frames.js";
import { inMemory } from "./memory.js";
import { integerOfSize, type Result } from "./operators.js";
import { findRegister, registerValue } from "./registers.js";
import { type CType, VOID } from "./types.js";
import { constantValue, type MemoryPlace, Value } from "./value.js";

/** The function and blocks whose names are visible. */
export interface Visible {
  readonly debug: DebugPlace | undefined;
  readonly scopes: readonly Entry[];
}

export interface Meaning {
  /** For a name outside any function that has a symbol: all that the symbol covers. */
  readonly symbol?: MemoryPlace;
  readonly isRegister?: boolean;
  readonly isTyped?: boolean;
  evaluate(frame: () => SourceFrame): Result;
}

const TYPE_TAGS = [Tag.Typedef, Tag.BaseType, Tag.StructureType, Tag.ClassType, Tag.UnionType, Tag.EnumerationType];

export class Scope {
  constructor(
    readonly emulator: Emulator,
    private readonly declarations: Declarations,
    /** The user's own, by their names with the `$`. */
    readonly variables: Map<string, bigint>,
  ) {}

  /** For each function at an address, innermost first. */
  visibleAt(address: bigint): Visible[] {
    const debug = this.emulator.names.debugInfoAt(address);
    const functions = functionScopes(debug?.info.scopesAt(debug.address) ?? []);
    return (functions.length > 0 ? functions : [[]]).map((scopes) => ({ debug, scopes }));
  }

  /** By a name such as `uint32_t` or `struct space`. */
  typeNamed(name: string, visible: Visible): CType | undefined {
    const isOther =
      this.local(name, visible) ?? this.emulator.names.symbolNamed(name) ?? findRegister(this.emulator.board, name);
    const found = isOther ? undefined : this.declared(name, visible, false);
    return found && TYPE_TAGS.includes(found.entry.tag) ? this.declarations.typeOf(found.entry) : undefined;
  }

  /** A local hides a global, and a symbol hides a register, which `$` still reaches. */
  meaningOf(name: string, visible: Visible): Meaning | undefined {
    const { board, names } = this.emulator;
    const local = this.local(name, visible);
    if (local) {
      const type = this.declarations.typeOf(local.type);
      return { evaluate: (frame) => new Value(type, frame().activation.storageOf(local)) };
    }
    const symbol = names.symbolNamed(name);
    const register = symbol ? undefined : findRegister(board, name.replace(/^\$/, ""));
    if (register) return { isRegister: true, evaluate: (frame) => registerValue(this.emulator, register, frame()) };
    if (name === "$instructions") return { evaluate: () => BigInt(this.emulator.instructions) };
    if (name.startsWith("$") && !symbol) return { evaluate: () => this.userVariable(name) };

    const address = names.addressOf(name);
    const near =
      symbol?.kind === "function" && address !== undefined
        ? { debug: names.debugInfoAt(address), scopes: [] }
        : visible;
    const declared = this.declared(name, near, symbol !== undefined && symbol.kind !== "object");
    const place = address === undefined ? undefined : { address, size: symbol?.size ?? 0, physical: false };
    const typed = declared && this.typedMeaning(declared, place);
    if (typed || !place) return typed && { ...typed, isTyped: true };
    if (symbol?.kind !== "object" || ![1, 2, 4, 8].includes(place.size))
      return { symbol: place, evaluate: () => place.address };
    return {
      symbol: place,
      evaluate: () => new Value(integerOfSize(place.size), inMemory(this.emulator, place.address)),
    };
  }

  unknown(name: string, visible: Visible): InputError {
    const { registers, names } = this.emulator;
    const known = [...variablesIn(visible.scopes), ...registers].map((each) => each.name ?? "");
    return new InputError(`there is no symbol or register "${name}"${didYouMean(name, [...known, ...names.list()])}`);
  }

  private local(name: string, { scopes }: Visible): Entry | undefined {
    const named = variablesIn(scopes).filter((entry) => entry.name === name);
    return named.find(({ tag }) => tag === Tag.Variable) ?? named.at(0);
  }

  private declared(name: string, { debug, scopes }: Visible, onlyNear: boolean): Declaration | undefined {
    for (const scope of scopes.toReversed()) {
      const found = debug && this.declarations.among(name, scope.reference(Attribute.AbstractOrigin) ?? scope);
      if (found) return { ...debug, ...found };
    }
    return this.declarations.find(name, debug, onlyNear);
  }

  private typedMeaning({ entry, parent, relocate }: Declaration, symbol: MemoryPlace | undefined): Meaning | undefined {
    const { declarations, emulator } = this;
    if (entry.tag === Tag.Enumerator) {
      const type = parent ? declarations.typeOf(parent) : VOID;
      return { evaluate: () => constantValue(type, type.shape.enumerators?.get(entry.name ?? "")) };
    }
    if (entry.tag === Tag.Subprogram) {
      return (
        symbol && { symbol, evaluate: () => new Value(declarations.typeOf(entry), inMemory(emulator, symbol.address)) }
      );
    }
    if (entry.tag !== Tag.Variable) return undefined;
    const type = declarations.typeOf(entry.type);
    return { symbol, evaluate: (frame) => new Value(type, frame().activation.storageOf(entry, relocate)) };
  }

  private userVariable(name: string): bigint {
    const found = this.variables.get(name);
    if (found !== undefined) return found;
    const known = this.emulator.registers.map((each) => each.name);
    throw new InputError(`there is no register or variable ${name}${didYouMean(name.slice(1), known)}`);
  }
}
