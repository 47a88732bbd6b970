import { littleEndianBytes } from "../../../common/bytes.js";
import { InputError } from "../../../common/errors.js";
import type { Range } from "../../../check/assertions/ranges.js";
import type { Space } from "../../../check/assertions/space.js";
import type { CpuView } from "../../../machines/cpu-view.js";
import type { Machine } from "../../../machines/machine.js";
import { longLayout, shortLayout } from "./arm-tables.js";
import type { Call, Mapping, Platform, TableBuilder } from "./platform.js";
import { RadixTables } from "./radix-tables.js";
import { tableSpace } from "./spaces.js";
import { storeOnStack } from "./stack.js";
import type { Workspace } from "./workspace.js";

const THUMB = 0x20n;
const IT_STATE = 0x0600fc00n;
/** By offset in the vector table. */
const VECTORS = ["", "undefined", "svc", "prefetch-abort", "data-abort", "", "irq", "fiq"];
/** `ldr pc, [pc, #0xf8]`, which reads the handler's address from this far on. */
const LOAD_PC = 0xe59ff0f8n;
const ADDRESSES_OFFSET = 0x100;
/** An exception with no handler halts here. */
const UNHANDLED_OFFSET = 0x200;
const BRANCH_TO_ITSELF = 0xeafffffen;
const HANDLER_STACK_SIZE = 0x4000n;

export function jumpArm(cpu: CpuView, address: bigint): void {
  cpu.writeRegister("cpsr", (cpu.readRegister("cpsr") & ~(THUMB | IT_STATE)) | (address & 1n ? THUMB : 0n));
  cpu.writeRegister("pc", address & ~1n);
}

/** By the AAPCS: four arguments in registers, and the rest on a stack that is aligned to 8. */
export function passArguments(machine: Machine, args: readonly bigint[]): Omit<Call, "returnAddress"> {
  const { cpu } = machine;
  args.slice(0, 4).forEach((value, index) => cpu.writeRegister(`r${index}`, value));
  const rest = args.slice(4);
  const stackBefore = cpu.readRegister("sp");
  const stackAfter = rest.length === 0 ? stackBefore : (stackBefore - BigInt(4 * rest.length)) & ~7n;
  storeOnStack(machine, stackAfter, 4, rest);
  cpu.writeRegister("sp", stackAfter);
  return { stackBefore, stackAfter };
}

export class ArmPlatform implements Platform {
  readonly stackRegister = "sp";
  readonly resultRegister: string = "r0";
  readonly stacks: readonly Range[];

  constructor(
    protected readonly machine: Machine,
    protected readonly workspace: Workspace,
  ) {
    this.stacks = workspace.stacks;
  }

  space(root?: bigint): Space {
    return tableSpace(this.machine, root);
  }

  tables(format = "short"): TableBuilder {
    if (format !== "short" && format !== "lpae") throw new InputError(`ARM's tables are short or lpae, not ${format}`);
    const { cpu, engine } = this.machine;
    return new RadixTables(format === "short" ? shortLayout(cpu) : longLayout(cpu), engine.memory, this.workspace);
  }

  standardMappings(builder: TableBuilder, image: readonly Mapping[]): Mapping[] {
    return [...image, ...this.workspace.mappings(builder.pageSizes)];
  }

  prepare(): void {
    const { cpu } = this.machine;
    const [main, user, handlers] = this.workspace.stacks;
    this.workspace.check();
    const tops = {
      svc: main.end,
      usr: user.end,
      ...Object.fromEntries(
        ["irq", "fiq", "abt", "und"].map((mode, index) => [mode, handlers.end - BigInt(index) * HANDLER_STACK_SIZE]),
      ),
    };
    for (const [mode, top] of Object.entries(tops)) {
      if (cpu.readRegister(`sp_${mode}`) === 0n) cpu.writeRegister(`sp_${mode}`, top);
    }
  }

  jump(address: bigint): void {
    jumpArm(this.machine.cpu, address);
  }

  call(routine: bigint, args: readonly bigint[]): Call {
    const { cpu } = this.machine;
    const returnAddress = BigInt(this.workspace.returnAddress);
    cpu.writeRegister("lr", returnAddress);
    this.jump(routine);
    return { returnAddress, ...passArguments(this.machine, args) };
  }

  setHandler(exception: string, address: bigint): void {
    const { cpu, engine } = this.machine;
    const index = VECTORS.indexOf(exception);
    if (index < 1)
      throw new InputError(`the exception must be one of ${VECTORS.filter(Boolean).join(", ")}, not ${exception}`);
    const { vectors } = this.workspace;
    const put = (offset: number, word: bigint): void =>
      engine.memory.write(vectors + offset, littleEndianBytes(word, 4));
    if (engine.memory.readWord(vectors) === 0) {
      put(UNHANDLED_OFFSET, BRANCH_TO_ITSELF);
      for (const slot of VECTORS.keys()) {
        put(4 * slot, LOAD_PC);
        put(4 * slot + ADDRESSES_OFFSET, BigInt(vectors + UNHANDLED_OFFSET));
      }
    }
    put(4 * index + ADDRESSES_OFFSET, address);
    cpu.writeRegister("vbar", BigInt(vectors));
  }

  enterUserMode(): void {
    const { cpu } = this.machine;
    cpu.writeRegister("cpsr", (cpu.readRegister("cpsr") & ~0x1fn) | 0x10n);
  }
}
