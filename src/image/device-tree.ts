import { InputError } from "../common/errors.js";

/** Text, a list of texts, 32-bit cells, or raw bytes. An empty list makes a flag. */
export type PropertyValue = string | readonly string[] | readonly number[] | Uint8Array;

export interface DeviceNode {
  readonly properties: Record<string, PropertyValue>;
  readonly children: Map<string, DeviceNode>;
}

/** A flattened device tree (Devicetree Specification, chapter 5), unflattened. */
export interface DeviceTree {
  readonly root: DeviceNode;
  /** The memory reservation block, less its terminator. */
  readonly reservations: Uint8Array;
}

const MAGIC = 0xd00dfeed;
const HEADER_SIZE = 40;
const RESERVATION_SIZE = 16;
const [BEGIN_NODE, END_NODE, PROPERTY, NOP, END] = [1, 2, 3, 4, 9];
const MAX_DEPTH = 64;

export function deviceNode(
  properties: DeviceNode["properties"],
  children: Record<string, DeviceNode> = {},
): DeviceNode {
  return { properties, children: new Map(Object.entries(children)) };
}

function cells(values: readonly number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * values.length));
  values.forEach((value, index) => view.setUint32(4 * index, value));
  return new Uint8Array(view.buffer);
}

export function encodeProperty(value: PropertyValue): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (typeof value === "string") return new TextEncoder().encode(`${value}\0`);
  return typeof value[0] === "string" ? encodeProperty(value.join("\0")) : cells(value as readonly number[]);
}

const padded = (length: number): number => (length + 3) & ~3;

/** The pieces end to end, each padded to a whole cell. */
function join(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((sum, piece) => sum + padded(piece.length), 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += padded(piece.length);
  }
  return whole;
}

/** The blob, with `spare` free bytes at its end for firmware that edits it in place. */
export function writeDeviceTree({ root, reservations }: DeviceTree, spare = 0): Uint8Array {
  const nameOffsets = new Map<string, number>();
  let namesSize = 0;
  const pieces: Uint8Array[] = [];
  const writeNode = (name: string, node: DeviceNode): void => {
    pieces.push(cells([BEGIN_NODE]), encodeProperty(name));
    for (const [property, value] of Object.entries(node.properties)) {
      const nameOffset = nameOffsets.get(property) ?? namesSize;
      if (!nameOffsets.has(property)) namesSize += encodeProperty(property).length;
      nameOffsets.set(property, nameOffset);
      const bytes = encodeProperty(value);
      pieces.push(cells([PROPERTY, bytes.length, nameOffset]), bytes);
    }
    for (const [childName, child] of node.children) writeNode(childName, child);
    pieces.push(cells([END_NODE]));
  };
  writeNode("", root);
  const structure = join([...pieces, cells([END])]);
  const structureAt = HEADER_SIZE + reservations.length + RESERVATION_SIZE;
  const namesAt = structureAt + structure.length;
  const total = namesAt + padded(namesSize) + padded(spare);
  const [version, oldestVersion, bootCpu] = [17, 16, 0];
  return join([
    cells([MAGIC, total, structureAt, namesAt, HEADER_SIZE, version, oldestVersion, bootCpu]),
    cells([namesSize, structure.length]),
    reservations,
    new Uint8Array(RESERVATION_SIZE),
    structure,
    encodeProperty([...nameOffsets.keys()]),
    new Uint8Array(spare),
  ]);
}

/** Every property comes back as raw bytes. */
export function readDeviceTree(name: string, file: Uint8Array): DeviceTree {
  const malformed = (why: string): InputError => new InputError(`${name} is not a device tree blob: ${why}`);
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const bytesAt = (offset: number, length: number): Uint8Array => {
    if (offset + length > file.length) throw malformed("it is truncated");
    return file.subarray(offset, offset + length);
  };
  const cellAt = (offset: number): number => view.getUint32(bytesAt(offset, 4).byteOffset - file.byteOffset);
  const nameAt = (offset: number): Uint8Array => {
    const end = file.indexOf(0, offset);
    return bytesAt(offset, (end < 0 ? Infinity : end) - offset);
  };
  const decoder = new TextDecoder();
  if (file.length < HEADER_SIZE || cellAt(0) !== MAGIC) throw malformed("it does not start with 0xd00dfeed");
  if (cellAt(20) < 16) throw malformed(`its version is ${cellAt(20)}, and 16 is the oldest supported`);

  let cursor = cellAt(8);
  const nextCell = (): number => cellAt((cursor += 4) - 4);
  const nextToken = (): number => {
    let token = nextCell();
    while (token === NOP) token = nextCell();
    return token;
  };
  const readNode = (depth: number): [string, DeviceNode] => {
    if (depth > MAX_DEPTH) throw malformed(`its nodes nest more than ${MAX_DEPTH} deep`);
    const nodeName = nameAt(cursor);
    cursor += padded(nodeName.length + 1);
    const node = deviceNode(Object.create(null));
    for (let token = nextToken(); token !== END_NODE; token = nextToken()) {
      if (token === BEGIN_NODE) node.children.set(...readNode(depth + 1));
      else if (token === PROPERTY) {
        const length = nextCell();
        const property = decoder.decode(nameAt(cellAt(12) + nextCell()));
        node.properties[property] = bytesAt(cursor, length);
        cursor += padded(length);
      } else throw malformed(`it has the unknown token ${token} at offset ${cursor - 4}`);
    }
    return [decoder.decode(nodeName), node];
  };
  if (nextToken() !== BEGIN_NODE) throw malformed("it has no root node");
  const [, root] = readNode(0);

  let reserved = 0;
  while (bytesAt(cellAt(16) + reserved, RESERVATION_SIZE).some(Boolean)) reserved += RESERVATION_SIZE;
  return { root, reservations: bytesAt(cellAt(16), reserved) };
}
