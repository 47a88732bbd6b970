// C's types. Those of C++ and Rust are shown as the C types that they resemble.

export type TypeKind =
  "void" | "integer" | "char" | "bool" | "float" | "enum" | "pointer" | "array" | "struct" | "union" | "function";

export interface Member {
  /** Absent for an anonymous structure or union, and for a base class. */
  readonly name?: string;
  readonly type: CType;
  /** From the start of the structure. */
  readonly bitOffset: number;
  /** Only a bit field has one. */
  readonly bitSize?: number;
}

/** What a type is, once its typedefs and qualifiers are set aside. */
export interface Shape {
  readonly kind: TypeKind;
  /** In bytes. */
  readonly size: number;
  readonly signed?: boolean;
  /** What a pointer points at, an array's element, or a function's result. */
  readonly target?: CType;
  /** An array's length, if it is known. */
  readonly count?: number;
  readonly members?: readonly Member[];
  readonly enumerators?: ReadonlyMap<string, bigint>;
}

/** Puts a type around a declarator, such as `*next`. `depth` bounds a damaged type that holds itself. */
type Spelling = (declarator: string, depth: number) => string;

const DEEPEST = 24;

/** A type. What it is made of is read when first wanted, since structures point at each other. */
export class CType {
  private known: Shape | undefined;

  /** @internal */
  constructor(
    private readonly spelling: Spelling,
    private readonly read: () => Shape,
    /** A pointer or an array as such, and not through a typedef. */
    readonly derivation?: "pointer" | "array",
  ) {}

  get shape(): Shape {
    if (!this.known) {
      // A damaged type that is made of itself finds this.
      this.known = { kind: "void", size: 0 };
      this.known = this.read();
    }
    return this.known;
  }

  get kind(): TypeKind {
    return this.shape.kind;
  }

  /** As `sizeof` gives it. */
  get size(): number {
    return this.shape.size;
  }

  /** As C writes it, such as `volatile uint32_t *`. */
  get name(): string {
    return this.declare("");
  }

  /** Such as `int table[4]`. */
  declare(declarator: string, depth = 0): string {
    return depth > DEEPEST ? "..." : this.spelling(declarator, depth + 1);
  }

  /** A member by its name, also one of an anonymous member or of a base class. */
  member(name: string): Member | undefined {
    const pending = [...(this.shape.members ?? [])];
    for (let index = 0; index < pending.length && index < 1 << 16; index++) {
      const member = pending[index];
      if (member.name === name) return member;
      if (member.name !== undefined) continue;
      for (const inner of member.type.shape.members ?? [])
        pending.push({ ...inner, bitOffset: member.bitOffset + inner.bitOffset });
    }
    return undefined;
  }
}

export function namedType(name: string, read: () => Shape): CType {
  return new CType((declarator) => `${name} ${declarator}`.trimEnd(), read);
}

export const VOID = namedType("void", () => ({ kind: "void", size: 1 }));

export function integerType(name: string, size: number, signed: boolean): CType {
  return namedType(name, () => ({ kind: name.endsWith("char") ? "char" : "integer", size, signed }));
}

export function pointerTo(target: () => CType, size: number, mark = "*"): CType {
  const spelling: Spelling = (declarator, depth) => target().declare(mark + declarator, depth);
  return new CType(spelling, () => ({ kind: "pointer", size, target: target() }), "pointer");
}

/** `[]` and `()` bind more tightly than `*`. */
function grouped(declarator: string): string {
  return /^[*&]/.test(declarator) ? `(${declarator})` : declarator;
}

export function arrayOf(element: CType, count: number | undefined): CType {
  return new CType(
    (declarator, depth) => element.declare(`${grouped(declarator)}[${count ?? ""}]`, depth),
    () => ({ kind: "array", size: element.size * (count ?? 0), target: element, count }),
    "array",
  );
}

export function functionType(result: () => CType, parameters: (depth: number) => string): CType {
  return new CType(
    // A damaged list of parameters may name the function's own type many times, so each level counts for several.
    (declarator, depth) => result().declare(`${grouped(declarator)}(${parameters(depth + DEEPEST / 3)})`, depth),
    () => ({ kind: "function", size: 1, target: result() }),
  );
}

/** `const` and its like come after a pointer's star, and before any other type. An array's are its elements'. */
export function qualified(type: CType, qualifier: string): CType {
  const { target, count } = type.derivation === "array" ? type.shape : {};
  if (target) return arrayOf(qualified(target, qualifier), count);
  const spelling: Spelling = (declarator, depth) => {
    if (type.derivation)
      return type.declare(` ${qualifier}${/^(\[|$)/.test(declarator) ? "" : " "}${declarator.trimStart()}`, depth);
    const rest = type.declare(declarator, depth);
    return rest.startsWith(`${qualifier} `) ? rest : `${qualifier} ${rest}`;
  };
  return new CType(spelling, () => type.shape, type.derivation);
}
