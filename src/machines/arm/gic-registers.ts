// A GICv3's CPU interface, which is reached by system registers.
import { GIC_CPU_INTERFACE } from "../../../isa/arm/system-registers.js";
import {
  type Behaviour,
  type Behaviours,
  type Coprocessors,
  parseRegisters,
  type RegisterRow,
} from "../../cpu/arm/system/coprocessors.js";
import { Control, type Gic3 } from "../../devices/gic3.js";

/** ICC_CTLR: four affinity levels, and 8 bits of priority. */
const FEATURES = (1 << 15) | (7 << 8);
/** ID_PFR1 */
const HAS_SYSTEM_REGISTERS = 1 << 28;

export function addGicRegisters(coprocessors: Coprocessors, gic: Gic3): void {
  const features = coprocessors.named("ID_PFR1");
  coprocessors.add(
    [{ ...features, reset: features.reset | HAS_SYSTEM_REGISTERS }, ...parseRegisters(GIC_CPU_INTERFACE)],
    gicBehaviours(gic),
  );
}

/** By the registers' names, less `ICC_`. */
export function gicBehaviours(gic: Gic3): Behaviours {
  const shared = (name: "PMR" | "BPR" | "ABPR", mask: number, least = 0): Behaviour => ({
    read: () => gic.cpuInterface.get(name),
    write: (value) => gic.setInterface(name, Math.max(value & mask, least)),
  });
  const ofGroup = (group: number, enable: Control): Behaviours => ({
    [`IAR${group}`]: { read: () => gic.acknowledgeIn(group) },
    [`EOIR${group}`]: { write: (id) => gic.endInterrupt(id & 0xffffff) },
    [`HPPIR${group}`]: { read: () => gic.highestPendingIn(group) },
    [`IGRPEN${group}`]: {
      read: () => Number(gic.hasControl(enable)),
      write: (value) => gic.setControl(enable, (value & 1) !== 0),
    },
    [`SGI${group}R`]: { write: (low, high) => gic.generate(group, low, high) },
    [`AP${group}R`]: ({ name }: RegisterRow) => {
      const word = Number(/R(\d)/.exec(name)?.[1]);
      return {
        read: () => gic.activePriorities(group, word),
        write: (value) => gic.setActivePriorities(group, word, value),
      };
    },
  });
  return {
    ...ofGroup(0, Control.Group0),
    ...ofGroup(1, Control.Group1),
    PMR: shared("PMR", 0xff),
    BPR0: shared("BPR", 7),
    BPR1: shared("ABPR", 7, 1),
    RPR: { read: () => Math.min(gic.runningPriority(), 0xff) },
    DIR: { write: (id) => gic.hasControl(Control.SplitEnd) && gic.deactivate(id & 0xffffff) },
    CTLR: {
      read: () =>
        FEATURES | Number(gic.hasControl(Control.CommonBinaryPoint)) | (Number(gic.hasControl(Control.SplitEnd)) << 1),
      write(value) {
        gic.setControl(Control.CommonBinaryPoint, (value & 1) !== 0);
        gic.setControl(Control.SplitEnd, (value & 2) !== 0);
      },
    },
  };
}
