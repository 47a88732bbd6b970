import { type Access, REFUSED, type Translator } from "../../../engine/contracts.js";

const A20 = 1 << 20;

function masked(physical: number): number {
  return physical === REFUSED ? REFUSED : physical - (physical & A20);
}

/**
 * The MMU as seen while the A20 gate is shut: bit 20 of every physical address is zero. The reads of a table walk are
 * not masked, for the SDM defines A20M# only in real-address mode (volume 3, section 8.7.13.4).
 */
export class MaskedA20 implements Translator {
  constructor(private readonly mmu: Translator) {}

  get cacheable(): boolean {
    return this.mmu.cacheable;
  }

  probe(address: number, bytes: number, access: Access, view: number): number {
    return masked(this.mmu.probe(address, bytes, access, view));
  }

  translate(address: number, bytes: number, access: Access, view: number): number {
    return masked(this.mmu.translate(address, bytes, access, view));
  }
}
