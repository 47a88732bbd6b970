import { UnsupportedError } from "../../common/errors.js";
import {
  Abort,
  AbortCause,
  type ArmMmu,
  faultStatus,
  faultWords,
  MmuRegister,
  TlbOperation,
} from "../../cpu/arm/mmu.js";
import { View } from "../../cpu/arm/state.js";
import { Access, REFUSED } from "../../engine/contracts.js";
import type { Engine } from "../../engine/engine.js";
import { shortAddressSpace, ShortFormat } from "../../mmu/arm/short.js";
import { domainOf, WalkFault } from "../../mmu/entry.js";
import type { AddressSpace } from "../../mmu/format.js";
import { Walk } from "../../mmu/walk.js";
import type { ReportFields } from "../machine.js";
import type { BoardSetup } from "../setup.js";
import { VirtBoard } from "./virt.js";

/** Short descriptors, with no TLB model. */
class PlainMmu implements ArmMmu {
  readonly cacheable = true;
  readonly longFormat = false;
  private readonly registers = new Uint32Array(8);
  private readonly walk = new Walk();
  private readonly tables = { readWord: (pa: number): number => this.engine.memory.readWord(pa) };
  private format = new ShortFormat({ accessFlag: false, writeImpliesNever: false, userWriteImpliesNever: false });
  private space: AddressSpace | undefined;
  private cause = AbortCause.Translation;

  constructor(private readonly engine: Engine) {}

  read(register: MmuRegister): number {
    return this.registers[register];
  }

  readHigh(): number {
    return 0;
  }

  write(register: MmuRegister, low: number): void {
    const [control, ttbr0, ttbr1, ttbcr] = ((this.registers[register] = low), this.registers);
    if (ttbcr >>> 31) throw new UnsupportedError("long descriptors are not supported");
    this.space = control & 1 ? shortAddressSpace(this.format, ttbcr, ttbr0, ttbr1) : undefined;
    this.engine.tlb.flush();
  }

  invalidate(operation: TlbOperation, operand: number): void {
    if (operation >= TlbOperation.Address) this.engine.tlb.flushPage(operand);
    else this.engine.tlb.flush();
  }

  readonly barrier = (): void => undefined;

  readonly synchronise = (): void => undefined;

  addressTranslation(): never {
    throw new UnsupportedError("address translation operations are not supported");
  }

  probe(address: number, _bytes: number, access: Access, view: number): number {
    if (this.space === undefined) return address;
    const { mapped, result, pa } = this.walk.run(this.tables, this.space, address);
    const domain = (this.registers[MmuRegister.DACR] >> (2 * domainOf(result.attributes))) & 3;
    if (!mapped) this.cause = result.fault === WalkFault.AccessFlag ? AbortCause.AccessFlag : AbortCause.Translation;
    else if ((domain & 1) === 0) this.cause = AbortCause.Domain;
    else if (domain === 3 || result.attributes & (1 << (access + (view === View.User ? 3 : 0)))) return pa;
    else this.cause = AbortCause.Permission;
    return REFUSED;
  }

  translate(address: number, bytes: number, access: Access, view: number): number {
    const pa = this.probe(address, bytes, access, view);
    if (pa !== REFUSED) return pa;
    const { level, attributes } = this.walk.result;
    const status = faultStatus(this.cause, false, level, domainOf(attributes));
    throw new Abort(address, access, status, faultWords(this.cause, level));
  }

  save(): Uint32Array {
    return this.registers.slice();
  }

  restore(saved: Uint32Array): void {
    this.registers.set(saved);
    this.write(MmuRegister.SCTLR, saved[MmuRegister.SCTLR]);
  }
}

export class ArmMachine extends VirtBoard<PlainMmu> {
  readonly name = "arm";

  constructor(setup: BoardSetup) {
    super(setup, (engine) => new PlainMmu(engine));
  }

  physicalAddress(virtual: bigint): number | undefined {
    const pa = this.core.mmu.probe(Number(virtual), 1, Access.Read, View.Privileged);
    return pa === REFUSED ? undefined : pa;
  }

  reportFields(): ReportFields {
    return {};
  }
}

export function createBoard(setup: BoardSetup): ArmMachine {
  return new ArmMachine(setup).start(setup);
}
