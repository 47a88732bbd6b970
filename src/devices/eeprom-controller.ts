import { itemSize, LARGEST_RECORD } from "../eeprom/geometry.js";
import { type DraftPolicy, type EepromChip, type Refusal, tidy, TransactedMemory } from "../eeprom/index.js";
import type { Stateful } from "../engine/contracts.js";
import { type Register, RegisterBank, type RuleReporter } from "./registers.js";

/** By their code in CMD, from 1. */
const COMMANDS = ["NEW", "READ", "WRITE", "COMMIT", "RELEASE", "INFO", "TIDY"] as const;
export type EepromCommand = (typeof COMMANDS)[number];

/** By their code in STATUS. */
const STATUSES = [
  undefined,
  "bad command",
  "tag not in use",
  "no free tag",
  "bad size",
  "no such generation",
  "no room",
] as const;

// prettier-ignore
const REGISTERS = {
  ID:        { offset: 0x00, access: "read-only", reset: 0x544d454d },
  CMD:       { offset: 0x04, access: "write-only" },
  STATUS:    { offset: 0x08, access: "read-only" },
  TAG:       { offset: 0x0c },
  SIZE:      { offset: 0x10 },
  GEN:       { offset: 0x14 },
  INFO:      { offset: 0x18, access: "read-only" },
  POS:       { offset: 0x1c },
  DATA:      { offset: 0x20 },
  FREE:      { offset: 0x24, access: "read-only" },
  GEOMETRY:  { offset: 0x28, access: "read-only" },
  RECOVERED: { offset: 0x2c, access: "read-only" },
} satisfies Record<string, Register>;

/** Wraps the running of each command, which throws `Tear` if the power fails. */
export type CommandRunner = (command: EepromCommand, run: () => void) => void;

interface Saved {
  readonly registers: Uint32Array;
  readonly buffer: Uint8Array;
}

/** The registers in front of the transacted memory. Its state is what a power cut loses; the chip is saved apart. */
export class EepromController implements Stateful<Saved> {
  readonly memory: TransactedMemory;
  readonly bank: RegisterBank<keyof typeof REGISTERS>;
  private readonly buffer: Uint8Array;
  private readonly words: DataView;

  constructor(
    chip: EepromChip,
    private readonly policy: DraftPolicy,
    private readonly report: RuleReporter,
    private readonly runner: CommandRunner,
  ) {
    const { geometry } = chip;
    this.memory = new TransactedMemory(chip);
    this.buffer = new Uint8Array(LARGEST_RECORD * itemSize(geometry));
    this.words = new DataView(this.buffer.buffer);
    const registers = {
      ...REGISTERS,
      CMD: { ...REGISTERS.CMD, write: (code: number) => this.start(code) },
      DATA: { ...REGISTERS.DATA, read: () => this.transfer(), write: (word: number) => this.transfer(word) },
      FREE: { ...REGISTERS.FREE, read: () => this.memory.countFreePages() },
      GEOMETRY: {
        ...REGISTERS.GEOMETRY,
        reset: itemSize(geometry) | (geometry.generations << 8) | (geometry.tags << 16),
      },
    };
    this.bank = new RegisterBank({ name: "EEPROM", registers }, report);
  }

  /** Recovers from any tear, as the hardware does before it takes a command. This too may throw `Tear`. */
  powerOn(): void {
    const { chip } = this.memory;
    const before = chip.writes;
    tidy(chip, this.policy);
    this.bank.set("RECOVERED", chip.writes - before);
  }

  save(): Saved {
    return { registers: this.bank.save(), buffer: this.buffer.slice() };
  }

  restore(saved: Saved): void {
    this.bank.restore(saved.registers);
    this.buffer.set(saved.buffer);
  }

  /** Reads the buffer's word at POS, or writes it, and advances. */
  private transfer(word?: number): number {
    const [position, count] = [this.bank.get("POS"), this.buffer.length / 4];
    if (position >= count) {
      const message = `${word === undefined ? "read" : "write"} of EEPROM register DATA with POS ${position}: the buffer has ${count} words`;
      this.report({ rule: "overrun", message, fix: "write 0 to POS before filling or reading the buffer" });
      return -1;
    }
    this.bank.set("POS", position + 1);
    if (word !== undefined) this.words.setUint32(4 * position, word, true);
    return this.words.getUint32(4 * position, true);
  }

  private start(code: number): void {
    const command: EepromCommand | undefined = COMMANDS[code - 1];
    this.bank.set("POS", 0);
    if (!command) return this.bank.set("STATUS", STATUSES.indexOf("bad command"));
    this.runner(command, () => this.bank.set("STATUS", STATUSES.indexOf(this.execute(command))));
  }

  private execute(command: EepromCommand): Refusal | undefined {
    const { bank, memory, buffer } = this;
    const [tag, size, bytesPerItem] = [bank.get("TAG"), bank.get("SIZE"), itemSize(memory.chip.geometry)];
    const unlessRefused = <Result>(result: Result | Refusal, use: (result: Result) => void): Refusal | undefined =>
      typeof result === "string" ? (result as Refusal) : void use(result);
    switch (command) {
      case "NEW":
        return unlessRefused(memory.create(size), (created) => bank.set("TAG", created));
      case "READ":
        return unlessRefused(memory.read(tag, bank.get("GEN")), (data) => {
          buffer.set(data);
          bank.set("SIZE", data.length / bytesPerItem);
        });
      case "WRITE":
        return memory.write(tag, buffer.subarray(0, size > LARGEST_RECORD ? 0 : size * bytesPerItem));
      case "COMMIT":
        return memory.commit(tag);
      case "RELEASE":
        return memory.release(tag);
      case "INFO":
        return unlessRefused(memory.info(tag), (info) => {
          bank.set("SIZE", info.size);
          bank.set("INFO", info.generations | (Number(info.committed) << 8));
        });
      case "TIDY":
        return void tidy(memory.chip, this.policy);
    }
  }
}
