/** `0x` and at least `digits` lower-case digits. A negative number is read as an unsigned 32-bit word. */
export function hex(value: number | bigint, digits = 1): string {
  const unsigned = typeof value === "number" && value < 0 ? value >>> 0 : value;
  return `0x${unsigned.toString(16).padStart(digits, "0")}`;
}

/** A size in the largest unit that divides it: `4K`, `2M`, `1G`, or `48 bytes`. */
export function formatSize(bytes: number): string {
  for (const [unit, suffix] of [
    [2 ** 40, "T"],
    [2 ** 30, "G"],
    [2 ** 20, "M"],
    [2 ** 10, "K"],
  ] as const) {
    if (bytes >= unit && bytes % unit === 0) return `${bytes / unit}${suffix}`;
  }
  return bytes === 1 ? "1 byte" : `${bytes} bytes`;
}
