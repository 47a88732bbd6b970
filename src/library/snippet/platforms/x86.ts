import { type Range, rangeAt } from "../../../check/assertions/ranges.js";
import type { Space } from "../../../check/assertions/space.js";
import { littleEndianBytes } from "../../../common/bytes.js";
import { InputError } from "../../../common/errors.js";
import { parseInteger } from "../../../common/options.js";
import { CS, DS, ES, SS } from "../../../encoding/x86/instruction.js";
import { PRIVILEGE } from "../../../cpu/x86/state.js";
import { vectorNamed } from "../../../cpu/x86/system/exceptions.js";
import { FLAT_CODE_32, FLAT_CODE_64, FLAT_DATA, loadFlat, loadTaskRegister } from "../../../cpu/x86/system/segments.js";
import { enterMode } from "../../../cpu/x86/system/start.js";
import type { Image } from "../../../image/image.js";
import { PageBit } from "../../../mmu/x86/formats.js";
import { Bytes } from "../../../machines/x86/boot/bytes.js";
import { flatGdt, Selector } from "../../../machines/x86/boot/loader.js";
import type { X86Machine } from "../../../machines/x86/board.js";
import type { Call, Mapping, Platform, TableBuilder } from "./platform.js";
import { tableSpace } from "./spaces.js";
import { storeOnStack } from "./stack.js";
import type { Workspace } from "./workspace.js";
import { x86Tables } from "./x86-tables.js";

const ARGUMENT_REGISTERS = ["rdi", "rsi", "rdx", "rcx", "r8", "r9"];
const VECTORS = 256;
/** Within the page of system tables, which starts with the GDT. An exception with no handler halts at the second. */
const [TSS_OFFSET, UNHANDLED_OFFSET] = [0x100, 0x200];
const TSS_SIZE = 104;
const JUMP_TO_ITSELF = Uint8Array.of(0xeb, 0xfe);
const LARGE_PAGE = 2 ** 21;

/** Routines of an ELF32 image run in protected mode, and all others in long mode. */
export class X86Platform implements Platform {
  readonly stackRegister = "rsp";
  readonly resultRegister: string;
  readonly stacks: readonly Range[];
  private readonly wide: boolean;

  constructor(
    private readonly machine: X86Machine,
    private readonly workspace: Workspace,
    image: Image | undefined,
  ) {
    this.stacks = workspace.stacks;
    this.wide = image?.bits !== 32;
    this.resultRegister = this.wide ? "rax" : "eax";
  }

  space(root?: bigint): Space {
    return tableSpace(this.machine, root, PageBit.Accessed | PageBit.Dirty);
  }

  tables(format?: string): TableBuilder {
    const { cpu, engine, core } = this.machine;
    return x86Tables(cpu, engine.memory, this.workspace, core.long, format);
  }

  standardMappings(builder: TableBuilder, image: readonly Mapping[]): Mapping[] {
    return [...image, ...this.workspace.mappings(builder.pageSizes)];
  }

  /** A program that has begun to run keeps the mode, the tables and the stack that it has made. */
  prepare(): void {
    const { machine, workspace, wide } = this;
    const { cpu, core, engine } = machine;
    workspace.check();
    if (engine.instructions > 0) return;
    const tss = workspace.systemTables + TSS_OFFSET;
    const gdt = new Bytes()
      .u64(...flatGdt(wide))
      .u16(TSS_SIZE - 1, tss & 0xffff)
      .u8(tss >> 16, 0x89, 0, tss >>> 24)
      .u64(0)
      .done();
    engine.memory.write(workspace.systemTables, gdt);
    const handlerStack = new Bytes().u32(0, Number(workspace.stacks[2].end), wide ? 0 : Selector.Data);
    engine.memory.write(
      tss,
      handlerStack
        .append(new Uint8Array(TSS_SIZE - 14))
        .u16(TSS_SIZE)
        .done(),
    );
    machine.maskInterrupts();
    enterMode(core, {
      address: cpu.readRegister("rip"),
      gdt: { base: workspace.systemTables, limit: gdt.length - 1 },
      codeSelector: Selector.Code,
      dataSelector: Selector.Data,
      pageTables: wide ? this.identityMap() : undefined,
    });
    if (cpu.readRegister("rsp") === BigInt(machine.bootStack)) cpu.writeRegister("rsp", workspace.stacks[0].end);
    loadTaskRegister(core, Selector.Task);
  }

  jump(address: bigint): void {
    this.machine.cpu.writeRegister("rip", address);
  }

  /** By the System V conventions: in 64-bit code six arguments are in registers, and in 32-bit code none. */
  call(routine: bigint, args: readonly bigint[]): Call {
    const { machine } = this;
    const { cpu } = machine;
    const slot = machine.core.registers.codeSize === 64 ? 8 : 4;
    const inRegisters = slot === 8 ? ARGUMENT_REGISTERS.length : 0;
    args.slice(0, inRegisters).forEach((value, index) => cpu.writeRegister(ARGUMENT_REGISTERS[index], value));
    const rest = args.slice(inRegisters);
    const returnAddress = BigInt(this.workspace.returnAddress);
    const stackBefore = cpu.readRegister("rsp");
    const stackAfter = (stackBefore - BigInt(slot * rest.length)) & ~15n;
    storeOnStack(machine, stackAfter - BigInt(slot), slot, [returnAddress, ...rest]);
    cpu.writeRegister("rsp", stackAfter - BigInt(slot));
    this.jump(routine);
    return { returnAddress, stackBefore, stackAfter };
  }

  setHandler(exception: string, address: bigint): void {
    const { cpu, engine, core } = this.machine;
    const vector = Number(parseInteger(exception) ?? vectorNamed(exception));
    if (!(vector >= 0 && vector < VECTORS)) {
      throw new InputError(
        `the exception must be a vector from 0 to 255, or a name such as page-fault, not ${exception}`,
      );
    }
    const { vectors, systemTables } = this.workspace;
    const size = core.long ? 16 : 8;
    // An interrupt gate that every ring may call.
    const gate = (target: bigint): Uint8Array => {
      const low = (target & 0xffffn) | (BigInt(Selector.Code) << 16n) | (0xeen << 40n);
      return littleEndianBytes(low | ((target >> 16n) << 48n), size);
    };
    if (engine.memory.readWord(vectors) === 0) {
      engine.memory.write(systemTables + UNHANDLED_OFFSET, JUMP_TO_ITSELF);
      const unhandled = gate(BigInt(systemTables + UNHANDLED_OFFSET));
      for (let slot = 0; slot < VECTORS; slot++) engine.memory.write(vectors + size * slot, unhandled);
    }
    engine.memory.write(vectors + size * vector, gate(address));
    cpu.writeRegister("idt_base", BigInt(vectors));
    cpu.writeRegister("idt_limit", BigInt(size * VECTORS - 1));
  }

  enterUserMode(): void {
    const { core, cpu } = this.machine;
    loadFlat(core, CS, Selector.UserCode, core.long ? FLAT_CODE_64 : FLAT_CODE_32, 3);
    for (const segment of [SS, DS, ES]) loadFlat(core, segment, Selector.UserData, FLAT_DATA, 3);
    core.words[PRIVILEGE] = 3;
    core.registers.updateMode();
    cpu.writeRegister("rsp", this.workspace.stacks[1].end);
  }

  /** What 64-bit routines run on while the test maps nothing itself. */
  private identityMap(): number {
    const { cpu, engine } = this.machine;
    const builder = x86Tables(cpu, engine.memory, this.workspace, true);
    const root = builder.createRoot();
    const ram = {
      ...rangeAt(0, engine.memory.regions[0].size),
      pa: 0n,
      rights: "rwx",
      user: true,
      pageSize: LARGE_PAGE,
    };
    const devices = this.workspace.mappings(builder.pageSizes).filter(({ device }) => device);
    for (const mapping of [ram, ...devices]) builder.map(root, mapping);
    return Number(root);
  }
}
