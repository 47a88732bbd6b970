import { type Coprocessors, parseRegisters } from "../../cpu/arm/system/coprocessors.js";
import type { Core } from "../../engine/core.js";
import { type CardMmu, RETURN_TOP, STATUS } from "./mmu.js";

/** Every package may try every one: it is the MMU that says no. */
const ROWS = parseRegisters(`
p7 0 c0 c0 0 | PACKAGE | r  | r  | | package
p7 0 c1 c0 0 | ADDRESS | rw | rw | | stored
p7 0 c2 c0 0 | MAP     | w  | w  | | map
p7 0 c3 c0 0 | EAR     | w  | w  | | ear
p7 0 c4 c0 0 | PASL    | w  | w  | | pasl
p7 0 c5 c0 0 | RETURN  | rw | rw | | returnAddress
p7 0 c6 c0 0 | STATUS  | r  | r  | | status
`);

/** The package MMU is coprocessor 7. */
export function addMmuRegisters(coprocessors: Coprocessors, { state }: Core, mmu: CardMmu): void {
  const address = (): number => coprocessors.read(coprocessors.named("ADDRESS")) >>> 0;
  coprocessors.add(ROWS, {
    package: { read: () => mmu.unit.current },
    map: { write: (physical) => mmu.map(address(), physical >>> 0) },
    ear: { write: (code) => mmu.setEar(address(), code >>> 0) },
    pasl: { write: (bit) => mmu.setPasl(address(), (bit & 1) === 1) },
    returnAddress: { read: () => state.words[RETURN_TOP], write: (target) => mmu.setReturnAddress(target >>> 0) },
    status: { slot: STATUS },
  });
}
