/** Enough of the ACPI Machine Language to describe the board: ACPI 6.5, sections 20.2 and 6.4. */
import { Bytes } from "./bytes.js";

export type Aml = readonly number[];

const ascii = (text: string): Aml => [...new Bytes().text(text).done()];

/** An opcode, and a body behind its length, which counts its own bytes. */
function withLength(opcode: Aml, body: Aml): Aml {
  const length = body.length + (body.length < 63 ? 1 : 2);
  return [...opcode, ...(length < 64 ? [length] : [0x40 | (length & 15), length >> 4]), ...body];
}

export const integer = (value: number): Aml => [0x0c, ...new Bytes().u32(value).done()];
/** Kernels that find \_S5 by searching for its bytes expect the short forms. */
export const ZERO: Aml = [0];
export const name = (segment: string, value: Aml): Aml => [0x08, ...ascii(segment), ...value];
export const list = (...items: Aml[]): Aml => withLength([0x12], [items.length, ...items.flat()]);
export const scope = (path: string, ...terms: Aml[]): Aml => withLength([0x10], [...ascii(path), ...terms.flat()]);

export function processor(segment: string, id: number): Aml {
  return withLength([0x5b, 0x83], [...ascii(segment), id, 0, 0, 0, 0, 0]);
}

/** A device whose hardware ID is `PNP` and these four digits. */
export function device(segment: string, id: number, resources: Aml[], ...terms: Aml[]): Aml {
  const template = [...resources.flat(), 0x79, 0];
  return withLength(
    [0x5b, 0x82],
    [
      ...ascii(segment),
      ...name("_HID", [0x0c, 0x41, 0xd0, id >> 8, id & 0xff]),
      ...name("_CRS", withLength([0x11], [...integer(template.length), ...template])),
      ...terms.flat(),
    ],
  );
}

export const ports = (first: number, count: number): Aml => [
  ...new Bytes().u8(0x47, 1).u16(first, first).u8(1, count).done(),
];
export const irq = (line: number): Aml => [
  ...new Bytes()
    .u8(0x22)
    .u16(1 << line)
    .done(),
];
export const fixedMemory = (base: number, size: number): Aml => [
  ...new Bytes().u8(0x86, 9, 0, 0).u32(base, size).done(),
];

/** A range that a bridge passes on, as a DWord address space descriptor. */
export function window(kind: "memory" | "ports" | "buses", first: number, last: number): Aml {
  const [type, flags] = { memory: [0, 1], ports: [1, 3], buses: [2, 0] }[kind];
  return [
    ...new Bytes()
      .u8(0x87, 23, 0, type, 0x0c, flags)
      .u32(0, first, last, 0, last - first + 1)
      .done(),
  ];
}
