// The descriptors of the Intel SDM, volume 3, sections 4.3 to 4.5. Accessed and dirty bits start clear.
import { littleEndianBytes } from "../../../common/bytes.js";
import { InputError } from "../../../common/errors.js";
import { Cr0, Cr4, Efer, PCID_MASK } from "../../../cpu/x86/system/registers.js";
import type { PhysicalMemory } from "../../../engine/memory/physical-memory.js";
import { PageBit, PHYSICAL_ADDRESS_BITS } from "../../../mmu/x86/formats.js";
import type { CpuView } from "../../../machines/cpu-view.js";
import type { Mapping, TableBuilder } from "./platform.js";
import { flags, type LeafKind, type RadixLayout, RadixTables, rightsOf } from "./radix-tables.js";
import type { Workspace } from "./workspace.js";

const UNCACHED = 0x18;
const PAGE = 0x1000;

function leaf(size: number, depth: number, hasNoExecute = true): LeafKind {
  const bits = (mapping: Mapping): bigint => {
    const { writable, executable } = rightsOf(mapping);
    return flags(
      [true, PageBit.Present],
      [writable, PageBit.Writable],
      [mapping.user, PageBit.User],
      [mapping.device, UNCACHED],
      [size > PAGE, PageBit.Large],
      [mapping.global, PageBit.Global],
      [!executable && hasNoExecute, 1n << 63n],
    );
  };
  return { size, depth, bits };
}

const COMMON = {
  descriptorBytes: 8,
  physicalBits: PHYSICAL_ADDRESS_BITS,
  tableBits: BigInt(PageBit.Present | PageBit.Writable | PageBit.User),
  follow: (word) => (!(word & 1n) ? "invalid" : word & BigInt(PageBit.Large) ? "leaf" : Number(word & 0xfffffff000n)),
  serves: ({ end }) => end <= 1n << 32n,
} satisfies Partial<RadixLayout>;

const LAYOUTS: Readonly<Record<string, Omit<RadixLayout, "activate">>> = {
  "four-level": {
    ...COMMON,
    levels: [
      [39, 512],
      [30, 512],
      [21, 512],
      [12, 512],
    ],
    leaves: [leaf(PAGE, 3), leaf(2 ** 21, 2), leaf(2 ** 30, 1)],
    serves: ({ start, end }) => end <= 1n << 47n || (start >= 0xffff800000000000n && end <= 1n << 64n),
  },
  pae: {
    ...COMMON,
    levels: [
      [30, 4],
      [21, 512],
      [12, 512],
    ],
    leaves: [leaf(PAGE, 2), leaf(2 ** 21, 1)],
  },
  legacy: {
    ...COMMON,
    descriptorBytes: 4,
    physicalBits: 32,
    levels: [
      [22, 1024],
      [12, 1024],
    ],
    leaves: [leaf(PAGE, 1, false), leaf(2 ** 22, 0, false)],
  },
};

/** The processor reads the four PDPTEs only when CR3 is loaded, so each has its directory from the start. */
class PaeTables extends RadixTables {
  override createRoot(pa?: number): bigint {
    const root = super.createRoot(pa);
    for (let slot = 0; slot < 4; slot++) {
      this.memory.write(
        Number(root) + 8 * slot,
        littleEndianBytes(BigInt(this.workspace.allocate(PAGE) + PageBit.Present), 8),
      );
    }
    return root;
  }
}

export function x86Tables(
  cpu: CpuView,
  memory: PhysicalMemory,
  workspace: Workspace,
  long: boolean,
  format?: string,
): TableBuilder {
  const choices = long ? ["four-level"] : ["legacy", "pae"];
  const name = format ?? choices[0];
  if (!choices.includes(name))
    throw new InputError(`the tables of ${long ? 64 : 32}-bit code are ${choices.join(" or ")}, not ${name}`);
  const set = (register: string, bits: number): void =>
    cpu.writeRegister(register, cpu.readRegister(register) | BigInt(bits >>> 0));
  const activate = (root: bigint, tag: number | undefined): void => {
    if (tag !== undefined && !(long && tag >= 0 && tag <= PCID_MASK)) {
      throw new InputError(long ? `a PCID must be from 0 to ${PCID_MASK}, not ${tag}` : "only 64-bit code has PCIDs");
    }
    set("cr4", Cr4.PGE | (name === "legacy" ? Cr4.PSE : Cr4.PAE) | (tag === undefined ? 0 : Cr4.PCIDE));
    set("efer", Efer.NXE);
    cpu.writeRegister("cr3", root | BigInt(tag ?? 0));
    set("cr0", Cr0.PG | Cr0.WP);
  };
  return new (name === "pae" ? PaeTables : RadixTables)({ ...LAYOUTS[name], activate }, memory, workspace);
}
