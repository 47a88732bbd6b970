/** How many bits an unsigned number has; 0 has none. */
export function bitLength(value: bigint): number {
  if (value === 0n) return 0;
  const text = value.toString(16);
  return 4 * (text.length - 1) + 32 - Math.clz32(parseInt(text[0], 16));
}
