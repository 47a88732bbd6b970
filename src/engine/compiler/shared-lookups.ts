// Accesses at small constant distances from one address, such as pushes or a structure's fields, share one look-up.
import { Kind, Node, Type } from "../ir/node.js";
import { Operator, widen } from "../ir/operators.js";
import { Purpose, requestAccess, requestAlignment, requestBytes, requestPurpose, requestView } from "../ir/packing.js";

/** Accesses that lie further apart would too often be in different pages. */
const SHARE_OF_PAGE = 1 / 16;

/** An address as a value plus a constant. */
interface Place {
  readonly base: Node | undefined;
  /** Whether the sum is taken in 32 bits of a wider base. */
  readonly narrowed: boolean;
  readonly offset: number;
}

interface Group extends Place {
  readonly leader: Node;
  /** Made for the second access, and widened for each further one. */
  check: Node | undefined;
  /** The bytes that they touch, from the leader's address. */
  start: number;
  end: number;
}

/** A `Within` node's x. */
export function spanOf({ x }: Node): { readonly start: number; readonly end: number } {
  return { start: (x << 16) >> 16, end: x >> 16 };
}

/** @param callsSlowPath Whether a Locate may come back from the slow path, which can change mappings or give a copy. */
export function shareLookups(
  nodes: readonly Node[],
  pageSize: number,
  callsSlowPath: (locate: Node) => boolean,
): Node[] {
  const result: Node[] = [];
  let groups: Group[] = [];
  let [replaced, replacement]: (Node | undefined)[] = [];
  for (const node of nodes) {
    const { kind } = node;
    if ((kind === Kind.Load || kind === Kind.Store) && node.a === replaced) node.a = replacement;
    if (kind === Kind.Locate && !callsSlowPath(node) && requestPurpose(node.x) !== Purpose.Guard) {
      const place = placeOf(node.a as Node);
      const group = groups.find((each) => admits(each, place, node.x, pageSize * SHARE_OF_PAGE));
      if (group !== undefined) {
        replaced = node;
        replacement = join(group, place, node, result);
        continue;
      }
      groups.push({ ...place, leader: node, check: undefined, start: 0, end: requestBytes(node.x) });
    } else if (kind > Kind.Set && kind !== Kind.Store && groups.length > 0) groups = [];
    result.push(node);
  }
  return result;
}

function placeOf(address: Node): Place {
  const isWidened = address.kind === Kind.Operate && address.x === Operator.Widen;
  let node = isWidened ? (address.a as Node) : address;
  let offset = 0;
  for (;;) {
    const { kind, a, b, x, wide } = node;
    if (kind === Kind.Constant && !wide) return { base: undefined, narrowed: false, offset: offset + x };
    if (kind === Kind.Operate && x === Operator.Narrow) return { base: a, narrowed: true, offset };
    const adds = x === (wide ? widen(Operator.Add) : Operator.Add);
    const subtracts = x === (wide ? widen(Operator.Subtract) : Operator.Subtract);
    const byWord = b?.kind === Kind.Constant && (!b.wide || b.y === b.x >> 31);
    if (kind !== Kind.Operate || !(adds || subtracts) || !byWord) return { base: node, narrowed: false, offset };
    offset += adds ? b.x : -b.x;
    node = a as Node;
  }
}

function admits(group: Group, { base, narrowed, offset }: Place, request: number, widest: number): boolean {
  const leader = group.leader.x;
  if (base !== group.base || narrowed !== group.narrowed) return false;
  if (requestAccess(request) !== requestAccess(leader) || requestView(request) !== requestView(leader)) return false;
  const distance = offset - group.offset;
  const alignment = requestAlignment(request);
  if (alignment > requestAlignment(leader) || distance % alignment !== 0) return false;
  return Math.max(group.end, distance + requestBytes(request)) - Math.min(group.start, distance) <= widest;
}

/** Adds the nodes that stand in for a Locate, and returns the one that gives its host address. */
function join(group: Group, { offset }: Place, locate: Node, into: Node[]): Node {
  const distance = offset - group.offset;
  const [start, end] = [Math.min(group.start, distance), Math.max(group.end, distance + requestBytes(locate.x))];
  if (start < group.start || end > group.end) {
    [group.start, group.end] = [start, end];
    if (group.check === undefined) {
      into.push((group.check = new Node(Kind.Within, Type.Word, group.leader, undefined, undefined, 0, locate.y)));
    }
    group.check.x = (start & 0xffff) | (end << 16);
  }
  if (distance === 0) return group.leader;
  const constant = new Node(Kind.Constant, Type.Word, undefined, undefined, undefined, distance, 0);
  const host = new Node(Kind.Operate, Type.Word, group.leader, constant, undefined, Operator.Add, 0);
  into.push(host);
  return host;
}
