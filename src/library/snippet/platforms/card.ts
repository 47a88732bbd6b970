import { MemoryState } from "../../../check/assertions/memory-state.js";
import { PackageSpace } from "../../../check/assertions/package-space.js";
import { type Range, rangeAt } from "../../../check/assertions/ranges.js";
import type { Space } from "../../../check/assertions/space.js";
import { InputError } from "../../../common/errors.js";
import { hex } from "../../../common/format.js";
import {
  alignDown,
  BLOCK_SIZE,
  type Ear,
  PACKAGE_SIZE,
  PAGE_SIZE,
  packageOf,
  PHYSICAL_SIZE,
  PORT_SIZE,
  SL,
} from "../../../mmu/package/layout.js";
import type { PackageUnit } from "../../../mmu/package/unit.js";
import type { Machine } from "../../../machines/machine.js";
import { jumpArm, passArguments } from "./arm.js";
import type { Call, Mapping, Platform, TableBuilder } from "./platform.js";

/** Each package that is called into gets a stack of its own, at the end of its addresses and of RAM. */
const STACK_SIZE = 0x400;
const STACKS = rangeAt(0x2c0000, 256 * STACK_SIZE);
const EARS: Readonly<Record<string, readonly [own: Ear, shared?: Ear]>> = {
  "rw-": ["W-", "WW"],
  "r--": ["R-", "RR"],
  "r-x": ["X-"],
  "--x": ["X-"],
};

export class CardPlatform implements Platform, TableBuilder {
  readonly stackRegister = "sp";
  readonly resultRegister = "r0";
  readonly stacks: readonly Range[] = [STACKS];
  readonly pageSizes = [PAGE_SIZE];

  constructor(
    private readonly machine: Machine,
    private readonly unit: PackageUnit,
  ) {}

  space(root?: bigint): Space {
    if (root !== undefined) throw new InputError("the card has only one address space");
    return new PackageSpace(new MemoryState(this.machine.engine.memory), this.unit.tables);
  }

  tables(format: string | undefined): TableBuilder {
    if (format !== undefined) throw new InputError("the card's tables have only one format");
    return this;
  }

  /** The loader has mapped the image. */
  standardMappings(): Mapping[] {
    return [];
  }

  prepare(): void {
    // Stacks are made as packages are entered.
  }

  createRoot(): bigint {
    return 0n;
  }

  activate(): void {
    // The MMU is always on.
  }

  map(_root: bigint, { start, end, pa, rights = "rw-", user, pageSize = PAGE_SIZE }: Mapping): void {
    const { tables } = this.unit;
    const ear = Object.hasOwn(EARS, rights) ? EARS[rights][user ? 1 : 0] : undefined;
    if (!ear) throw new InputError(`no EAR gives the rights ${rights}${user ? " to every package" : ""}`);
    if (pageSize !== PAGE_SIZE || (start - pa) % BigInt(PAGE_SIZE) !== 0n) {
      throw new InputError(`the card maps pages of ${PAGE_SIZE} bytes, each to a page`);
    }
    if (pa + end - start > PHYSICAL_SIZE)
      throw new InputError(`the card's physical addresses end at ${hex(PHYSICAL_SIZE)}`);
    for (let va = alignDown(Number(start), PAGE_SIZE); va < end; va += PAGE_SIZE) {
      const frame = Number(pa - start) + va;
      tables.setEar(va, ear);
      tables.map(va, frame);
      for (let block = 0; block < PAGE_SIZE && packageOf(va) === SL; block += BLOCK_SIZE)
        tables.setPasl(frame + block, true);
    }
    this.machine.engine.tlb.flush();
  }

  unmap(_root: bigint, { start, end }: Range): void {
    for (const va of this.unit.tables.mappedPages())
      if (va + PAGE_SIZE > start && va < end) this.unit.tables.map(va, undefined);
    this.machine.engine.tlb.flush();
  }

  /** The code runs as its own package, as if its PORT had admitted the caller. */
  jump(address: bigint): void {
    const { machine, unit } = this;
    const owner = (unit.current = packageOf(Number(address)));
    const stack = Number(machine.cpu.readRegister("sp"));
    if (stack === 0 || stack % PACKAGE_SIZE === PACKAGE_SIZE - STACK_SIZE) {
      const range = rangeAt((owner + 1) * PACKAGE_SIZE - 2 * STACK_SIZE, STACK_SIZE);
      this.map(0n, { ...range, pa: STACKS.start + BigInt(owner * STACK_SIZE) });
      machine.cpu.writeRegister("sp", range.end);
    }
    machine.engine.tlb.flush();
    const isPort = unit.tables.port(Number(address & ~1n)).kind === "port";
    jumpArm(machine.cpu, isPort ? address + BigInt(PORT_SIZE) : address);
  }

  call(routine: bigint, args: readonly bigint[]): Call {
    this.jump(routine);
    const returnAddress = BigInt((this.unit.current + 1) * PACKAGE_SIZE - 4);
    this.machine.cpu.writeRegister("lr", returnAddress);
    return { returnAddress, ...passArguments(this.machine, args) };
  }

  setHandler(): void {
    throw new InputError("the card has no exception vectors");
  }

  mode(): string {
    return String(this.unit.current);
  }

  enterUserMode(): void {
    throw new InputError("the card has no modes: code runs as the package that it lies in");
  }
}
