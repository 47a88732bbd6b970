// Gives the generic timer and the performance monitors their CP15 registers.
import { GENERIC_TIMER, PERFORMANCE_MONITORS } from "../../../isa/arm/system-registers.js";
import {
  type Behaviour,
  type Behaviours,
  type Coprocessors,
  parseRegisters,
  type RegisterRow,
} from "../../cpu/arm/system/coprocessors.js";
import type { GenericTimer } from "../../devices/generic-timer.js";
import { type CounterMask, CYCLE_COUNTER, type PerformanceMonitors } from "../../devices/performance-monitors.js";

const TIMER_ROWS = parseRegisters(GENERIC_TIMER);
const MONITOR_ROWS = parseRegisters(PERFORMANCE_MONITORS);

export function addTimerRegisters(coprocessors: Coprocessors, physical: GenericTimer, virtual: GenericTimer): void {
  coprocessors.add(TIMER_ROWS, timerBehaviours(physical, virtual));
}

export function timerBehaviours(physical: GenericTimer, virtual: GenericTimer): Behaviours {
  const either =
    (behaviour: (timer: GenericTimer) => Behaviour) =>
    ({ name }: RegisterRow): Behaviour =>
      behaviour(name.startsWith("CNTP") ? physical : virtual);
  return {
    control: either((timer) => ({ read: () => timer.control, write: (value) => (timer.control = value) })),
    remaining: either((timer) => ({ read: () => timer.remaining, write: (value) => (timer.remaining = value) })),
    count: either((timer) => ({ read: () => timer.count | 0, readHigh: () => (timer.count / 2 ** 32) | 0 })),
    compare: either((timer) => ({
      read: () => Number(BigInt.asIntN(32, timer.compare)),
      readHigh: () => Number(timer.compare >> 32n),
      write: (low, high) => (timer.compare = (BigInt(high) << 32n) | BigInt(low >>> 0)),
    })),
  };
}

export function addMonitorRegisters(coprocessors: Coprocessors, monitors: PerformanceMonitors): void {
  const selected = (): number => coprocessors.read(coprocessors.named("PMSELR"));
  coprocessors.add(MONITOR_ROWS, monitorBehaviours(monitors, selected));
}

export function monitorBehaviours(monitors: PerformanceMonitors, selected: () => number): Behaviours {
  const mask = (name: CounterMask, set: boolean): Behaviour => ({
    read: () => monitors.mask(name),
    write: (bits) => monitors.changeMask(name, bits, set),
  });
  const count = (counter: () => number): Behaviour => ({
    read: () => monitors.value(counter()),
    write: (value) => monitors.setValue(counter(), value),
  });
  return {
    control: ({ reset }) => ({ read: () => reset | monitors.control, write: (value) => (monitors.control = value) }),
    enable: mask("enabled", true),
    disable: mask("enabled", false),
    setOverflow: mask("overflowed", true),
    clearOverflow: mask("overflowed", false),
    enableInterrupt: mask("interrupting", true),
    disableInterrupt: mask("interrupting", false),
    increment: { write: (counters) => monitors.increment(counters) },
    cycles: count(() => CYCLE_COUNTER),
    selectedCount: count(selected),
    selectedType: { read: () => monitors.type(selected()), write: (type) => monitors.setType(selected(), type) },
  };
}
