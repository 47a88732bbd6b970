import type { Entry } from "../../../cpu/x86/system/start.js";
import { IO_APIC_BASE } from "../../../devices/pc/io-apic.js";
import { LOCAL_APIC_BASE } from "../../../devices/pc/local-apic.js";
import { type Image, physicalEntry, type Segment } from "../../../image/image.js";
import { viewOf } from "./bytes.js";
import { flatGdt, type Loader, MEGABYTE, PAGE, Selector } from "./loader.js";

const STACK_SIZE = 0x10000;
const LARGE_PAGE = 2 * MEGABYTE;

/** Present, writable and accessed. Only leaves bar ring 3, so that a snippet can add user pages beside them. */
const TABLE = 0x27n;
const LEAF = 0x63n;
const LARGE = 0x80n;
const UNCACHED = 0x18n;

class PageTables {
  readonly root: number;
  private readonly ram: DataView;

  constructor(private readonly loader: Loader) {
    this.ram = viewOf(loader.ram);
    this.root = this.allocate();
  }

  map(virtual: bigint, leaf: bigint): void {
    const leafShift = leaf & LARGE ? 21n : 12n;
    let table = this.root;
    for (let shift = 39n; ; shift -= 9n) {
      const slot = table + 8 * Number((virtual >> shift) & 511n);
      if (shift === leafShift) return this.ram.setBigUint64(slot, leaf, true);
      if (this.ram.getUint32(slot, true) === 0) this.ram.setBigUint64(slot, BigInt(this.allocate()) | TABLE, true);
      table = this.ram.getUint32(slot, true) - Number(TABLE);
    }
  }

  private allocate(): number {
    return this.loader.reserveTop("the page tables", PAGE);
  }
}

/** Whether a segment is linked above the identity map, at an address to which pages can bring it. */
function isLinkedHigh({ virtualAddress, physicalAddress }: Segment): boolean {
  return virtualAddress >> 32n !== 0n && (virtualAddress - physicalAddress) % BigInt(PAGE) === 0n;
}

function entryOf(image: Image, high: readonly Segment[]): bigint {
  const { entry } = image;
  const entersHigh = high.some(({ virtualAddress: start, size }) => entry >= start && entry < start + BigInt(size));
  return entersHigh ? entry : physicalEntry(image);
}

/** The start for an image that follows no boot protocol: long mode at ring 0, with RAM identity-mapped. */
export function bootLongMode(loader: Loader, image: Image | undefined): Entry {
  if (image) loader.loadSegments(image);
  const stack = loader.reserveTop("the stack", STACK_SIZE) + STACK_SIZE;

  const tables = new PageTables(loader);
  for (let address = 0n; address < loader.ram.length; address += BigInt(LARGE_PAGE)) {
    tables.map(address, address | LEAF | LARGE);
  }
  for (const device of [IO_APIC_BASE, LOCAL_APIC_BASE].map(BigInt)) tables.map(device, device | LEAF | UNCACHED);
  const high = image?.segments.filter(isLinkedHigh) ?? [];
  for (const { virtualAddress, physicalAddress, size } of high) {
    for (let frame = physicalAddress & -4096n; frame < physicalAddress + BigInt(size); frame += 4096n) {
      tables.map(frame - physicalAddress + virtualAddress, frame | LEAF);
    }
  }

  return {
    address: image ? entryOf(image, high) : BigInt(MEGABYTE),
    gdt: loader.placeGdt(flatGdt(true)),
    codeSelector: Selector.Code,
    dataSelector: Selector.Data,
    eax: 0,
    ebx: 0,
    stack,
    pageTables: tables.root,
  };
}
