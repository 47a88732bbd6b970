// Searches in lists that are sorted by address.

export interface Extent {
  readonly address: bigint;
  readonly size: number;
}

export function byAddress(first: { address: bigint }, second: { address: bigint }): number {
  return first.address < second.address ? -1 : first.address > second.address ? 1 : 0;
}

export function holds(start: bigint, size: number, address: bigint): boolean {
  return address >= start && address - start < size;
}

/** The last of the sorted ranges that starts at or below the address, if it reaches that far. */
export function rangeAt<Range extends Extent>(ranges: readonly Range[], address: bigint): Range | undefined {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return low > 0 && holds(ranges[low - 1].address, ranges[low - 1].size, address) ? ranges[low - 1] : undefined;
}
