/** SSE's floating-point arithmetic and comparison. */
import type { Value } from "../../../engine/ir/node.js";
import { ADD, CHOOSE, COMPARE, DIVIDE, MULTIPLY, RELATE, Relation, SQUARE_ROOT } from "./exact.js";
import { FloatLanes, type FloatOperatorName } from "./float-lanes.js";
import type { SimdContext, SimdSemantics } from "./operands.js";

type Operation = (lanes: FloatLanes, a: Value, b: Value, s: SimdContext) => Value;

const EVERY_LANE = 0b1111;
const EVEN_LANES = 0b0101;

/** By the low two bits of `cmpps`'s immediate. Its bit 2 negates the predicate. */
const PREDICATES: readonly (readonly [number, FloatOperatorName?])[] = [
  [Relation.Equal, "eq"],
  [Relation.Less | Relation.Signalling, "lt"],
  [Relation.Less | Relation.Equal | Relation.Signalling, "le"],
  [Relation.Unordered],
];

/** @param subtracting A bit for each lane that subtracts. */
function add(subtracting: number): Operation {
  return (lanes, first, second) =>
    lanes.compute(ADD, subtracting, [first, second], (a, b) => {
      const { ir, bits } = lanes;
      const term = (): Value => {
        if (subtracting !== EVEN_LANES) return subtracting === 0 ? b : lanes.host("neg", b);
        return ir.shuffle(lanes.host("neg", b), b, bits, bits === 64 ? [0, 3] : [0, 5, 2, 7]);
      };
      const result = subtracting === EVERY_LANE ? lanes.host("sub", a, b) : lanes.host("add", a, term());
      // Taking the larger term from the sum is always exact.
      const leaves = (one: Value, other: Value): Value => lanes.host("eq", lanes.host("sub", result, one), other);
      return lanes.settle({
        result,
        operands: [a, b],
        isExact: () => lanes.and(leaves(a, term()), leaves(term(), a)),
        mayBeInfinite: () => lanes.or(lanes.isInfinite(a), lanes.isInfinite(b)),
      });
    });
}

const multiply: Operation = (lanes, first, second) =>
  lanes.compute(MULTIPLY, 0, [first, second], (a, b) =>
    lanes.settle({
      result: lanes.host("mul", a, b),
      operands: a === b ? [a] : [a, b],
      isExact: () => lanes.productFits(a, b),
      mayBeZero: () => lanes.or(lanes.isZero(a), lanes.isZero(b)),
    }),
  );

function isProduct(lanes: FloatLanes, product: Value, a: Value, b: Value): Value {
  return lanes.and(lanes.productFits(a, b), lanes.host("eq", lanes.host("mul", a, b), product));
}

const divide: Operation = (lanes, first, second) =>
  lanes.compute(DIVIDE, 0, [first, second], (a, b) => {
    const result = lanes.host("div", a, b);
    const isExact = (): Value => isProduct(lanes, a, result, b);
    return lanes.settle({ result, operands: [a, b], isExact, mayBeZero: () => lanes.isZero(a) });
  });

const squareRoot: Operation = (lanes, _, source) =>
  lanes.compute(SQUARE_ROOT, 0, [source], (a) => {
    const result = lanes.host("sqrt", a);
    return lanes.settle({ result, operands: [a], isExact: () => isProduct(lanes, a, result, result) });
  });

function requireOrdinary(lanes: FloatLanes, a: Value, b: Value): void {
  lanes.require(lanes.and(lanes.isOrdinary(a), lanes.isOrdinary(b)));
}

/** Of equal operands it gives the second, as WebAssembly's operator gives the first. */
function choose(name: "pmin" | "pmax", relation: Relation): Operation {
  return (lanes, first, second) =>
    lanes.compute(CHOOSE, relation | Relation.Signalling, [first, second], (a, b) => {
      requireOrdinary(lanes, a, b);
      return lanes.host(name, b, a);
    });
}

const compare: Operation = (lanes, first, second, { immediate, zero }) => {
  const [predicate, name] = PREDICATES[immediate & 3];
  const holds = lanes.compute(COMPARE, predicate, [first, second], (a, b) => {
    requireOrdinary(lanes, a, b);
    return name ? lanes.host(name, a, b) : zero;
  });
  return immediate & 4 ? lanes.ir.vector("v128.not", holds) : holds;
};

/**
 * `rcpps` and `rsqrtps` raise no exception, and know no denormals. The manual allows them a relative error of
 * 1.5 / 4096, and processors differ within it. These are as exact as division.
 */
function reciprocal(ofRoot: boolean): Operation {
  return (lanes, _, source) => {
    const { ir } = lanes;
    const pick = (mask: Value, ifSet: Value, ifClear: Value): Value =>
      ir.vector("v128.bitselect", ifSet, ifClear, mask);
    const flushed = (value: Value): Value =>
      pick(lanes.host("lt", lanes.host("abs", value), lanes.leastNormal), lanes.and(value, lanes.constant(-0)), value);
    const a = flushed(lanes.spread(source));
    const result = flushed(lanes.host("div", lanes.constant(1), ofRoot ? lanes.host("sqrt", a) : a));
    const nan = pick(lanes.host("eq", a, a), ir.splat(32, 0xffc00000), lanes.or(a, ir.splat(32, 0x400000)));
    return pick(lanes.host("eq", result, result), result, nan);
  };
}

/** It works on neighbouring lanes: first the destination's, then the source's. */
function horizontal(operation: Operation): Operation {
  return (lanes, a, b, s) => {
    const { ir, bits, count } = lanes;
    const every = (first: number): number[] => Array.from({ length: count }, (_, lane) => first + 2 * lane);
    return operation(lanes, ir.shuffle(a, b, bits, every(0)), ir.shuffle(a, b, bits, every(1)), s);
  };
}

function compareToFlags(bits: 32 | 64, predicate: number): SimdSemantics {
  return (s) => {
    const { ir } = s;
    const lanes = new FloatLanes(ir, bits, 1);
    const operands = [s.read(0), s.read(1)];
    if (ir.stepping) {
      const relation = ir.lane(lanes.exact(RELATE, predicate, operands), 32, 0);
      const is = (relations: number): Value => ir.notEqual(ir.and(relation, relations | Relation.Unordered), 0);
      return s.c.flags.replace({ carry: is(Relation.Less), zero: is(Relation.Equal), parity: is(0) });
    }
    const [a, b] = operands.map((operand) => lanes.spread(operand));
    requireOrdinary(lanes, a, b);
    const holds = (name: FloatOperatorName): Value => ir.vector("v128.any_true", lanes.host(name, a, b));
    s.c.flags.replace({ carry: holds("lt"), zero: holds("eq") });
  };
}

/** The forms of an operation, by their suffixes: `p` is packed, `s` scalar, and then `s` single and `d` double. */
function forms(stem: string, operation: Operation, suffixes = ["ps", "pd", "ss", "sd"]): Record<string, SimdSemantics> {
  const form = (suffix: string): SimdSemantics => {
    const bits = suffix[1] === "d" ? 64 : 32;
    return (s) => {
      const lanes = new FloatLanes(s.ir, bits, suffix[0] === "p" ? 128 / bits : 1);
      const result = operation(lanes, s.read(0), s.read(1), s);
      if (lanes.count === 1) s.merge(bits, result);
      else s.write(0, result);
    };
  };
  return Object.fromEntries(suffixes.map((suffix) => [stem + suffix, form(suffix)]));
}

export const FLOAT_ARITHMETIC: Readonly<Record<string, SimdSemantics>> = {
  ...forms("add", add(0)),
  ...forms("sub", add(EVERY_LANE)),
  ...forms("mul", multiply),
  ...forms("div", divide),
  ...forms("sqrt", squareRoot),
  ...forms("min", choose("pmin", Relation.Less)),
  ...forms("max", choose("pmax", Relation.Greater)),
  ...forms("cmp", compare),
  ...forms("rcp", reciprocal(false), ["ps", "ss"]),
  ...forms("rsqrt", reciprocal(true), ["ps", "ss"]),
  ...forms("hadd", horizontal(add(0)), ["ps", "pd"]),
  ...forms("hsub", horizontal(add(EVERY_LANE)), ["ps", "pd"]),
  ...forms("addsub", add(EVEN_LANES), ["ps", "pd"]),
  comiss: compareToFlags(32, Relation.Signalling),
  comisd: compareToFlags(64, Relation.Signalling),
  ucomiss: compareToFlags(32, 0),
  ucomisd: compareToFlags(64, 0),
};
