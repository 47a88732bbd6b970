import { GENERIC_TIMER } from "../../../isa/arm/system-registers.js";
import { UnsupportedError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { type ArmBoard, ArmCpu } from "../../cpu/arm/cpu.js";
import { Abort, type ArmMmu } from "../../cpu/arm/mmu.js";
import { registerSlot } from "../../cpu/arm/state.js";
import { Psr, writeCpsr } from "../../cpu/arm/status.js";
import { type Behaviours, parseRegisters } from "../../cpu/arm/system/coprocessors.js";
import { CONSOLE_INPUT, waitFor } from "../../cpu/arm/system/waiting.js";
import { CfiFlash, FLASH_BANK_SIZE } from "../../devices/cfi-flash.js";
import { GenericTimer } from "../../devices/generic-timer.js";
import { Gic } from "../../devices/gic.js";
import { Pl011 } from "../../devices/pl011.js";
import { reportTo } from "../../devices/registers.js";
import { Semihosting } from "../../devices/semihosting.js";
import type { GuestFault } from "../../engine/contracts.js";
import type { Engine, EngineOptions } from "../../engine/engine.js";
import type { Device } from "../../engine/memory/physical-memory.js";
import { Machine } from "../machine.js";
import type { BoardSetup } from "../setup.js";
import { loadProgram } from "./boot.js";
import * as map from "./memory-map.js";
import { callPsci } from "./psci.js";
import { ArmView, bankedRegisters, coprocessorRegisters, floatingPointRegisters } from "./view.js";

const TIMER_ROWS = parseRegisters(GENERIC_TIMER);

/** The core and the devices of QEMU's `virt` board. A machine adds the MMU. */
export abstract class VirtBoard<Mmu extends ArmMmu> extends Machine implements ArmBoard {
  readonly core: ArmCpu<Mmu>;
  readonly engine: Engine;
  readonly cpu: ArmView;
  readonly gic: Gic;
  private readonly semihosting: Semihosting;
  /** The interrupts that can come while the core waits, each with the test of whether it might. */
  private readonly sources: [id: number, expected: () => boolean][] = [];

  constructor(
    setup: BoardSetup,
    createMmu: (engine: Engine, machine: Machine) => Mmu,
    geometry: Pick<EngineOptions, "pageBits" | "granuleBits"> = {},
  ) {
    super();
    const regions = [
      { name: "RAM", base: map.RAM_BASE, size: setup.memory },
      { name: "flash", ...map.FLASH, readOnly: true },
    ];
    const options = { engine: setup.engine, hotRuns: setup.hotRuns, regions, ...geometry };
    const core = (this.core = new ArmCpu(this, options, (engine) => createMmu(engine, this)));
    this.engine = core.engine;
    this.cpu = new ArmView(core.engine, () => [...bankedRegisters(core.engine), ...coprocessorRegisters(core.coprocessors), ...floatingPointRegisters(core.engine)]);
    this.gic = new Gic((irq, fiq) => core.setLines(irq, fiq), reportTo(this));
    this.semihosting = new Semihosting(this.engine, this);
    this.parts.push(...core.parts, this.gic, this.semihosting);
    this.addMappedDevices();
    this.addTimers();
  }

  /** Puts the program in memory, and the core at its entry. */
  load(setup: BoardSetup): void {
    const { engine } = this;
    const { entry, registers, program } = loadProgram(engine.memory, setup);
    this.semihosting.program = program;
    registers.forEach((value, register) => this.setRegister(register, value));
    writeCpsr(engine, entry & 1 ? Psr.Thumb : 0, Psr.Thumb);
    engine.pc = entry & (entry & 1 ? ~1 : ~3);
  }

  hypervisorCall(): void {
    this.setRegister(0, callPsci(this, this.register(0), this.register(1)));
  }

  /** A call with a bad address fails, as it would under a debugger: the guest takes no abort. */
  semihostingCall(): boolean {
    let result: number | undefined = -1;
    try {
      result = this.semihosting.call(this.register(0), this.register(1));
    } catch (error) {
      if (!(error instanceof Abort)) throw error;
    }
    if (result === undefined) waitFor(this.engine, CONSOLE_INPUT);
    else this.setRegister(0, result);
    return result !== undefined;
  }

  expectedLines(): number {
    let lines = 0;
    for (const [id, expected] of this.sources) {
      const line = expected() ? this.gic.route(id) : undefined;
      if (line !== undefined) lines |= line === "fiq" ? Psr.Fiq : Psr.Irq;
    }
    return lines;
  }

  intercept(_fault: GuestFault): boolean {
    return false;
  }

  private register(register: number): number {
    return this.engine.state.unsigned[registerSlot(this.engine.mode, register)];
  }

  private setRegister(register: number, value: number): void {
    this.engine.state.words[registerSlot(this.engine.mode, register)] = value;
  }

  private addMappedDevices(): void {
    const { memory } = this.engine;
    const add = ({ base, size }: map.Window, device: Device): void => memory.addDevice(base, size, device);
    const uart = new Pl011(this.console, (level) => this.gic.setLevel(map.UART_INTERRUPT, level), reportTo(this));
    this.sources.push([map.UART_INTERRUPT, () => uart.listening]);
    this.parts.push(uart);
    add(map.UART, uart.registers);
    add(map.GIC_CPU_INTERFACE, this.gic.cpuInterface);
    add(map.GIC_DISTRIBUTOR, this.gic.distributor);
    for (let base = map.FLASH.base; base < map.FLASH.base + map.FLASH.size; base += FLASH_BANK_SIZE) {
      const bank = new CfiFlash(memory, base);
      this.parts.push(bank);
      add({ base, size: FLASH_BANK_SIZE }, bank);
    }
    for (const { name, base, size } of map.ABSENT) {
      const refuse = (offset: number): never => {
        throw new UnsupportedError(`the guest reached PA ${hex(base + offset, 8)}, where QEMU's board has a ${name}`);
      };
      add({ base, size }, { name, read: refuse, write: refuse });
    }
  }

  private addTimers(): void {
    const [physical, virtual] = [map.PHYSICAL_TIMER_INTERRUPT, map.VIRTUAL_TIMER_INTERRUPT].map((id) => {
      const timer = new GenericTimer(this.engine.clock, (level) => this.gic.setLevel(id, level));
      this.sources.push([id, () => timer.armed]);
      this.parts.push(timer);
      return timer;
    });
    const behaviours = timerBehaviours((name) => (name.startsWith("CNTP") ? physical : virtual));
    this.core.coprocessors.add(TIMER_ROWS, behaviours);
  }
}

function timerBehaviours(timerOf: (name: string) => GenericTimer): Behaviours {
  const word =
    (property: "control" | "remaining"): Behaviours[string] =>
    ({ name }) => {
      const timer = timerOf(name);
      return { read: () => timer[property], write: (value) => (timer[property] = value) };
    };
  return {
    control: word("control"),
    remaining: word("remaining"),
    count({ name }) {
      const timer = timerOf(name);
      return { read: () => timer.count | 0, readHigh: () => (timer.count / 2 ** 32) | 0 };
    },
    compare({ name }) {
      const timer = timerOf(name);
      return {
        read: () => Number(BigInt.asIntN(32, timer.compare)),
        readHigh: () => Number(timer.compare >> 32n),
        write: (low, high) => (timer.compare = (BigInt(high) << 32n) | BigInt(low >>> 0)),
      };
    },
  };
}
