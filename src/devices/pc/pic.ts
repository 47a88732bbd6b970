import { PlainDevice, type PortDevice } from "./ports.js";

export const PIC_LINES = 16;
const CASCADE = 2;
const NONE = -1;
/** The ports of the edge/level control registers. */
export const TRIGGER_PORTS = 0x4d0;

class Chip {
  mask = 0xff;
  requests = 0;
  inService = 0;
  levels = 0;
  levelTriggered = 0;
  /** The line with the highest priority. */
  first = 0;
  /** The initialisation words that are still to come. */
  awaited: number[] = [];
  readsInService = false;
  polls = false;
  specialMask = false;
  autoEnd = false;
  /** Special fully nested mode: a slave that is in service may still interrupt. */
  nestsFully = false;
  rotatesOnAutoEnd = false;

  constructor(public base: number) {}
}

function highest({ first }: Chip, lines: number): number {
  for (let rank = 0; rank < 8; rank++) if (lines & (1 << ((first + rank) & 7))) return (first + rank) & 7;
  return NONE;
}

/** The line of these requests that the chip would pass on. */
function winner(chip: Chip, requests = chip.requests): number {
  const open = requests & ~chip.mask;
  if (open === 0) return NONE;
  const ignored = (chip.specialMask ? chip.mask : 0) | (chip.nestsFully ? open & (1 << CASCADE) : 0);
  const blocking = chip.inService & ~ignored;
  const line = highest(chip, open | blocking);
  return blocking & (1 << line) ? NONE : line;
}

function accept(chip: Chip, line: number): void {
  chip.requests &= ~(1 << line) | chip.levelTriggered;
  if (!chip.autoEnd) chip.inService |= 1 << line;
  else if (chip.rotatesOnAutoEnd) chip.first = (line + 1) & 7;
}

/** Two cascaded 8259As, with the vectors that a BIOS gives them. */
export class Pic extends PlainDevice implements PortDevice {
  protected state = [new Chip(0x08), new Chip(0x70)];

  constructor(private readonly changed: () => void) {
    super();
  }

  get isRequesting(): boolean {
    return winner(this.state[0]) !== NONE;
  }

  /** Whether a request on this line would get through. */
  passes(line: number): boolean {
    const [master, slave] = this.state;
    if (line >= 8 && winner(slave, 1 << (line - 8)) === NONE) return false;
    return winner(master, 1 << (line < 8 ? line : CASCADE)) !== NONE;
  }

  setLevel(line: number, level: boolean): void {
    const chip = this.state[line >> 3];
    const bit = 1 << (line & 7);
    if (level) chip.requests |= bit & ~chip.levels;
    else chip.requests &= ~(bit & chip.levelTriggered);
    chip.levels = level ? chip.levels | bit : chip.levels & ~bit;
    this.update();
  }

  acknowledge(): number {
    const [master, slave] = this.state;
    const chip = winner(master) === CASCADE ? slave : master;
    const line = winner(chip);
    if (chip === slave) accept(master, CASCADE);
    if (line !== NONE) accept(chip, line);
    this.update();
    return chip.base + (line & 7);
  }

  read(port: number): number {
    if (port >= TRIGGER_PORTS) return this.state[port & 1].levelTriggered;
    const chip = this.state[port >> 7];
    if (!chip.polls) return port & 1 ? chip.mask : chip.readsInService ? chip.inService : chip.requests;
    chip.polls = false;
    const line = winner(chip);
    if (line === NONE) return 0;
    accept(chip, line);
    this.update();
    return 0x80 | line;
  }

  write(port: number, value: number): void {
    if (port >= TRIGGER_PORTS) {
      const chip = this.state[port & 1];
      chip.levelTriggered = value & (port & 1 ? 0xde : 0xf8);
      chip.requests = (chip.requests & ~chip.levelTriggered) | (chip.levels & chip.levelTriggered);
    } else if (port & 1) this.writeData(this.state[port >> 7], value);
    else this.command(this.state[port >> 7], value);
    this.update();
  }

  private writeData(chip: Chip, value: number): void {
    const word = chip.awaited.shift();
    if (word === undefined) chip.mask = value;
    else if (word === 2) chip.base = value & 0xf8;
    else if (word === 4) {
      chip.nestsFully = (value & 0x10) !== 0 && chip === this.state[0];
      chip.autoEnd = (value & 2) !== 0;
    }
  }

  private command(target: Chip, value: number): void {
    if (value & 0x10) {
      const { base, levels, levelTriggered } = target;
      const awaited = [2, ...(value & 2 ? [] : [3]), ...(value & 1 ? [4] : [])];
      Object.assign(target, new Chip(base), {
        mask: 0,
        levels,
        levelTriggered,
        awaited,
        requests: levels & levelTriggered,
      });
    } else if (value & 8) {
      target.polls = (value & 4) !== 0;
      if (value & 2) target.readsInService = (value & 1) !== 0;
      if (value & 0x40) target.specialMask = (value & 0x20) !== 0;
    } else if (value & 0x60) {
      // An end of interrupt (bit 5), a rotation (bit 7) or both, of a named line (bit 6) or of the highest.
      // In special mask mode, the highest is that of the lines which are not masked.
      const line =
        value & 0x40 ? value & 7 : highest(target, target.inService & ~(target.specialMask ? target.mask : 0));
      if (line !== NONE && value & 0x20) target.inService &= ~(1 << line);
      if (line !== NONE && value & 0x80) target.first = (line + 1) & 7;
    } else target.rotatesOnAutoEnd = (value & 0x80) !== 0;
  }

  private update(): void {
    const [master, slave] = this.state;
    master.requests = (master.requests & ~(1 << CASCADE)) | (winner(slave) === NONE ? 0 : 1 << CASCADE);
    this.changed();
  }
}
