import type { Random } from "../../../src/common/random.js";
import type { Page } from "../../../src/mmu/guarded/index.js";

/** Pages of mixed sizes, each placed near an earlier one at a random distance. */
export function clusteredPages(random: Random, width: number) {
  const pages: Page[] = [];
  for (let tries = 1 + random.below(random.pick([4, 20, 50])); tries > 0; tries--) {
    const size = 16n << BigInt(random.chance(0.6) ? random.below(3) : random.below(width - 8));
    const near =
      (random.pick(pages)?.address ?? random.bits(width)) ^ random.bits(random.below(random.pick([10, width + 1])));
    const address = near - (near % size);
    if (pages.some((page) => page.address < address + size && address < page.address + page.size)) continue;
    pages.push({ address, size, physical: random.bits(26) * 16n, rights: random.below(8) });
  }
  return pages;
}

/** Addresses in a page, just outside it, and one bit away from it. */
export function addressesNear(random: Random, { address, size }: Page, width: number) {
  const addresses = [
    address,
    address + size - 1n,
    address - 1n,
    address + size,
    address ^ (1n << BigInt(random.below(width))),
  ];
  return addresses.map((near) => BigInt.asUintN(width, near));
}

export function linearSearch(pages: Page[], address: bigint) {
  const page = pages.find((page) => address >= page.address && address < page.address + page.size);
  return page && { physical: page.physical + address - page.address, rights: page.rights };
}
