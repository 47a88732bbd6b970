// The IR as text, for whoever works on an instruction's meaning or on the compiler.
import { hex } from "../../common/format.js";
import { ACCESS_NAMES } from "../contracts.js";
import { FLOAT_SIGNATURES } from "./floats.js";
import { countUses } from "./liveness.js";
import { Kind, type Node, Type, VectorConstant } from "./node.js";
import { Operator, widen } from "./operators.js";
import { requestAccess, requestBytes, requestView, siteOffset } from "./packing.js";
import { laneBytes, VectorOpcode, vectorSignatures } from "./vector-operators.js";

/** WebAssembly's names, from each of these opcodes on. */
const OPERATORS: readonly (readonly [Operator, string])[] = [
  [Operator.IsZero, "eqz eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u"],
  [Operator.LeadingZeros, "clz ctz popcnt add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u rotl rotr"],
  [Operator.SignExtend8, "extend8_s extend16_s"],
];
const CONVERSIONS = new Map([
  [Operator.Narrow, "narrow"],
  [Operator.WidenSigned, "widen_s"],
  [Operator.Widen, "widen_u"],
]);
const TYPES = { [Type.Word]: "i32", [Type.Long]: "i64", [Type.Vector]: "v128" };

/** A line for each node that is not dead. */
export function printIr(nodes: readonly Node[]): string[] {
  countUses(nodes);
  const names = new Map<Node, string>();
  const nameOf = (node: Node): string => names.get(node) ?? constantText(node);
  let depth = 0;
  return nodes.flatMap((node) => {
    if (node.kind < Kind.Set && node.uses === 0) return [];
    if (node.kind === Kind.End) depth--;
    const operands = [node.a, node.b, node.c].flatMap((operand) => (operand ? nameOf(operand) : []));
    if (node.uses > 0) names.set(node, `v${names.size}`);
    const result = node.uses > 0 ? `${nameOf(node)}: ${TYPES[node.type]} = ` : "";
    const line = `${"  ".repeat(depth)}${result}${operationText(node)} ${operands.join(", ")}`.trimEnd();
    if (node.kind === Kind.When) depth++;
    return [line];
  });
}

function constantText(node: Node): string {
  const bytes = node instanceof VectorConstant ? [...node.bytes] : undefined;
  if (bytes) return hex(bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n));
  return hex((BigInt(node.wide ? node.y >>> 0 : 0) << 32n) | BigInt(node.x >>> 0));
}

function operationText({ kind, x, y, count }: Node): string {
  const after = `after ${count}`;
  switch (kind) {
    case Kind.Vector:
      return vectorName(x, y);
    case Kind.Select:
      return "select";
    case Kind.Get:
    case Kind.Set:
      return `${kind === Kind.Get ? "get" : "set"} slot${x}`;
    case Kind.Load:
    case Kind.Store:
      return `${kind === Kind.Load ? "load" : "store"}[opcode ${hex(y)}, +${x}]`;
    case Kind.Locate:
      return `locate[${ACCESS_NAMES[requestAccess(x)]} ${requestBytes(x)}, view ${requestView(x)}, at +${hex(siteOffset(y))}]`;
    case Kind.Commit:
      return "commit";
    case Kind.Call:
      return `call helper${x}`;
    case Kind.When:
      return "when";
    case Kind.End:
      return "end";
    case Kind.Retry:
      return `retry alone at +${hex(siteOffset(y))}`;
    case Kind.Branch:
      return `branch[${after}] to ${x < 0 ? "-" : "+"}${hex(Math.abs(x))}, mode ${hex(y)}`;
    case Kind.Jump:
      return `jump[${after}]`;
    case Kind.Enter:
      return `enter[${after}]`;
    case Kind.Return:
      return `return[${after}]`;
    case Kind.Resume:
      return `resume[${after}]`;
    default:
      return operatorName(x);
  }
}

function operatorName(opcode: number): string {
  for (const [first, list] of OPERATORS) {
    const name = list.split(" ").find((_, index) => opcode === first + index || opcode === widen(first + index));
    if (name !== undefined) return name;
  }
  return CONVERSIONS.get(opcode) ?? `${FLOAT_SIGNATURES.has(opcode) ? "float" : "operator"}[opcode ${hex(opcode)}]`;
}

function vectorName(opcode: number, lane: number): string {
  if (opcode === VectorOpcode.Shuffle) return "i8x16.shuffle";
  if (laneBytes(opcode) !== 0) return `lane[${8 * laneBytes(opcode)} bits, ${lane}]`;
  return [...vectorSignatures()].find(([, signature]) => signature.opcode === opcode)?.[0] ?? hex(opcode);
}
