import { rotateRight } from "./field.js";

/** The manual's ARMExpandImm. */
export function expandArm(raw: number): number {
  return rotateRight(raw & 0xff, (raw >> 8) * 2);
}

/** The field with the least rotation that expands to `value`, or 0 if none does. */
export function compressArm(value: number): number {
  for (let rotation = 0; rotation < 16; rotation++) {
    const byte = rotateRight(value, (32 - rotation * 2) & 31) >>> 0;
    if (byte < 256) return (rotation << 8) | byte;
  }
  return 0;
}

const BYTE_PATTERNS = [0x00000001, 0x00010001, 0x01000100, 0x01010101];

/** The manual's ThumbExpandImm. */
export function expandThumb(raw: number): number {
  return raw < 0x400 ? Math.imul(raw & 0xff, BYTE_PATTERNS[raw >> 8]) : rotateRight((raw & 0x7f) | 0x80, raw >> 7);
}

export function compressThumb(value: number): number {
  for (let pattern = 0; pattern < 4; pattern++) {
    const raw = (pattern << 8) | ((pattern === 2 ? value >> 8 : value) & 0xff);
    if (expandThumb(raw) === (value | 0)) return raw;
  }
  const rotation = (Math.clz32(value) + 8) & 31;
  return (rotation << 7) | (rotateRight(value, 32 - rotation) & 0x7f);
}

/** The manual's VFPExpandImm, as a number. */
export function expandFloat(raw: number): number {
  const exponent = (((raw >> 4) & 7) ^ 4) - 3;
  return (raw & 0x80 ? -1 : 1) * (1 + (raw & 15) / 16) * 2 ** exponent;
}

export function compressFloat(value: number): number {
  for (let raw = 0; raw < 256; raw++) if (expandFloat(raw) === value) return raw;
  return 0;
}
