import type { ArmCpu } from "../../cpu/arm/cpu.js";
import { layout } from "../../cpu/arm/state.js";
import { type Behaviour, parseRegisters } from "../../cpu/arm/system/coprocessors.js";
import { CALL_REGISTERS, resume } from "./calls.js";
import { CONTROL, FAULT, type GuardedMmu, ROOT_G, ROOT_P } from "./mmu.js";
import { UserMapping } from "./user-mapping.js";

/** MAP has no name, so that no debugger shows it: a read can fault. */
const ROWS = parseRegisters(`
p7 0 c0  c0 0 | ROOT_G     | rw |    |        | guard
p7 0 c1  c0 0 | ROOT_P     | rw |    |        | pointer
p7 0 c2  c0 0 | CONTROL    | rw |    | 0 0x7f | control
p7 0 c3  c0 0 | INVALIDATE | w  |    |        | invalidate
p7 0 c4  c0 0 | FAULT      | rw |    |        | fault
p7 0 c5  c0 0 | REGION     | rw | rw |        | region
p7 0 c6  c0 0 |            | rw | rw |        | map
p7 0 c7  c0 0 | LOCK       | w  | w  |        | lock
p7 0 c8  c0 0 | CALL_PC    | rw | rw |        | call
p7 0 c9  c0 0 | CALL_PSR   | rw | rw |        | call
p7 0 c10 c0 0 | CALL_VA    | rw | rw |        | call
p7 0 c11 c0 0 | CALL_INFO  | rw | rw |        | call
p7 0 c12 c0 0 | CALL_VALUE | rw | rw |        | call
p7 0 c13 c0 0 | RESUME     | w  | w  |        | resume
`);

const REGION = layout.word();

/** The guarded MMU is coprocessor 7. */
export function addMmuRegisters(core: ArmCpu<GuardedMmu>): void {
  const { engine, mmu } = core;
  const { words } = engine.state;
  const mapping = new UserMapping(engine, mmu);
  const held = (register: number): Behaviour => ({
    read: () => mmu.read(register),
    write: (value) => mmu.write(register, value >>> 0),
  });
  core.coprocessors.add(ROWS, {
    guard: held(ROOT_G),
    pointer: held(ROOT_P),
    control: held(CONTROL),
    invalidate: { write: (code) => mmu.invalidateRegion(code) },
    fault: { slot: FAULT },
    region: { slot: REGION },
    map: { read: () => mapping.getMap(words[REGION]), write: (value) => mapping.map(words[REGION], value) },
    lock: { write: (value) => mapping.lock(words[REGION], (value & 1) === 1) },
    call: ({ name }) => ({ slot: CALL_REGISTERS[name as keyof typeof CALL_REGISTERS] }),
    resume: { write: (value) => resume(core, (value & 1) === 1), jumps: true },
  });
}
