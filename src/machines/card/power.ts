/** The EEPROM's power supply: when it fails, and what the failures have cost. */
import { UnsupportedError } from "../../common/errors.js";
import type { Place } from "../../common/findings.js";
import type { Host } from "../../common/host.js";
import { EepromController } from "../../devices/eeprom-controller.js";
import { reportTo } from "../../devices/registers.js";
import type { ChipState } from "../../eeprom/chip.js";
import { type DraftPolicy, EepromChip, Tear } from "../../eeprom/index.js";
import { GuestFault, type Stateful } from "../../engine/contracts.js";
import type { BoardSettings } from "../setup.js";

/** `--tear all` keeps every page write of the untorn run, and reruns the guest for each. */
const MOST_SWEPT_WRITES = 100_000;

/** The power failed during the current instruction. */
export class PowerCut extends GuestFault {
  readonly name = "tear";
}

export interface PageWrite {
  readonly index: number;
  readonly contents: Uint8Array;
}

/** A command, or a recovery, that wrote to the chip. */
export interface Operation {
  readonly name: string;
  readonly place: Place;
  readonly writes: readonly PageWrite[];
  /** How many of them must land for it to count. */
  readonly takesEffect: number;
}

export interface TearRecord {
  readonly command: string;
  readonly place: Place;
  /** The page writes that landed in that power-on. */
  readonly landed: number;
}

interface Saved {
  readonly chip: ChipState;
  readonly tears: readonly TearRecord[];
  readonly recoveryWrites: number;
  readonly journal: readonly Operation[];
}

export class PoweredEeprom implements Stateful<Saved> {
  readonly chip: EepromChip;
  /** The chip that was given. Under `--tear all` it is left as it is, and `chip` is a copy. */
  readonly start: EepromChip;
  readonly policy: DraftPolicy;
  readonly controller: EepromController;
  tears: readonly TearRecord[] = [];
  recoveryWrites = 0;
  /** Under `--tear all`, whatever has written to the chip. */
  journal: Operation[] = [];
  private readonly schedule: readonly number[];
  private readonly unjournaled: PageWrite[] = [];

  constructor(
    private readonly host: Host,
    { eeprom = new EepromChip(), eepromPolicy = "rollback", tear = [] }: BoardSettings,
  ) {
    this.start = eeprom;
    this.policy = eepromPolicy;
    this.schedule = tear === "all" ? [] : tear;
    this.chip = tear === "all" ? this.journaledCopy(eeprom) : eeprom;
    this.controller = new EepromController(this.chip, eepromPolicy, reportTo(host), (command, run) => {
      if (!this.survives(command, run)) throw new PowerCut();
    });
  }

  get counts(): { pageWrites: number; tears: number; recoveryWrites: number; highestWear: number } {
    const { chip, tears, recoveryWrites } = this;
    const highestWear = chip.wear.reduce((most, writes) => Math.max(most, writes));
    return { pageWrites: chip.writes, tears: tears.length, recoveryWrites, highestWear };
  }

  /** Switches on until a recovery gets to its end. */
  powerOn(): void {
    const { chip } = this;
    const before = chip.writes;
    do chip.writesBeforeTear = this.schedule.at(this.tears.length) ?? Infinity;
    while (!this.survives("recovery", () => this.controller.powerOn()));
    this.recoveryWrites += chip.writes - before;
  }

  save(): Saved {
    return {
      chip: this.chip.save(),
      tears: this.tears,
      recoveryWrites: this.recoveryWrites,
      journal: [...this.journal],
    };
  }

  restore(saved: Saved): void {
    this.chip.restore(saved.chip);
    ({ tears: this.tears, recoveryWrites: this.recoveryWrites } = saved);
    this.journal = [...saved.journal];
  }

  private journaledCopy({ geometry, bytes }: EepromChip): EepromChip {
    return new EepromChip(geometry, bytes, {
      writePage: (offset, page) => {
        if (this.chip.writes > MOST_SWEPT_WRITES)
          throw new UnsupportedError(`--tear all takes at most ${MOST_SWEPT_WRITES} page writes`);
        this.unjournaled.push({ index: offset / geometry.pageSize, contents: page.slice() });
      },
      replace: () => void this.unjournaled.splice(0),
    });
  }

  private survives(name: string, operation: () => void): boolean {
    const before = this.chip.writes;
    try {
      operation();
    } catch (error) {
      if (!(error instanceof Tear)) throw error;
      this.tears = [
        ...this.tears,
        { command: name, place: this.host.place(), landed: this.schedule[this.tears.length] },
      ];
      return false;
    }
    // A tidying changes no record that the next recovery would not, so it counts from its start.
    const takesEffect = Math.max(0, this.controller.memory.takesEffectAt - before);
    const writes = this.unjournaled.splice(0);
    if (writes.length > 0) this.journal.push({ name, place: this.host.place(), writes, takesEffect });
    return true;
  }
}
