// The packets that read and write registers and memory, and set breakpoints. Each function gives the reply.
import { littleEndianBytes, littleEndianValue } from "../../common/bytes.js";
import { InputError } from "../../common/errors.js";
import { formatSize, hex } from "../../common/format.js";
import type { DebugSession, Point, Trigger } from "../../library/debugging.js";
import { fromHex, PACKET_SIZE, toHex } from "./packets.js";
import type { Target, TargetRegister } from "./target.js";

const WATCH_TYPES = ["write", "read", "access"] as const;
const MOST_POINTS = 4096;

function malformed(): never {
  throw new InputError("a malformed packet");
}

function fields(pattern: RegExp, text: string): string[] {
  return pattern.exec(text)?.slice(1) ?? malformed();
}

export class RemoteState {
  /** QEMU's `Qqemu.PhyMemMode`, which scripts for kernels use. */
  physical = false;
  /** GDB's own, by the operands of their `Z` packets. */
  private readonly points = new Map<string, Point>();

  constructor(
    private readonly session: DebugSession,
    readonly target: Target,
  ) {}

  private get core(): readonly TargetRegister[] {
    return this.target.registers.slice(0, this.target.coreCount);
  }

  readRegisters(): string {
    return this.core.map((register) => this.encode(register)).join("");
  }

  writeRegisters(text: string): string {
    const old = this.readRegisters();
    if (text.length !== old.length) malformed();
    let end = 0;
    for (const register of this.core) {
      const start = end;
      end += register.bits / 4;
      const digits = text.slice(start, end);
      if (register.source && digits !== old.slice(start, end)) this.write(register, digits);
    }
    return "OK";
  }

  readRegister(text: string): string {
    return this.encode(this.numbered(text));
  }

  writeRegister(text: string): string {
    const [number, digits] = fields(/^(\w+)=(\w+)$/, text);
    this.write(this.numbered(number), digits);
    return "OK";
  }

  readMemory(text: string): string {
    const [address, length] = fields(/^([\da-f]{1,16}),([\da-f]{1,16})$/i, text);
    const count = Math.min(parseInt(length, 16), PACKET_SIZE / 2);
    return toHex(this.session.inspector.peek(BigInt(`0x${address}`), count, this.physical)) || "E14";
  }

  writeMemory(text: string, isBinary: boolean): string {
    const { session } = this;
    const [address, length, data] = fields(/^([\da-f]{1,16}),([\da-f]{1,16}):(.*)$/is, text);
    const bytes = isBinary ? Buffer.from(data, "latin1") : fromHex(data);
    if (bytes?.length !== parseInt(length, 16)) malformed();
    const view = this.physical ? session.emulator.physical : session.emulator.virtual;
    if (bytes.length > 0) session.change(() => view.write(BigInt(`0x${address}`), bytes));
    return "OK";
  }

  /** Both `Z` and `z` may be repeated without harm. */
  setPoint(text: string, isSet: boolean): string {
    const { points } = this.session;
    const [type, digits, length] = fields(/^(\d+),([\da-f]{1,16}),([\da-f]{1,8})$/i, text);
    if (Number(type) > 4) return "";
    const known = this.points.get(text);
    if (known) points.remove(known);
    this.points.delete(text);
    if (!isSet) return "OK";
    if (this.points.size >= MOST_POINTS) return "E28";
    const [address, size] = [BigInt(`0x${digits}`), parseInt(length, 16)];
    const trigger: Trigger =
      Number(type) < 2
        ? { kind: "break", addresses: [address] }
        : { kind: "watch", start: address, size, physical: false, on: WATCH_TYPES[Number(type) - 2] };
    const words = `${trigger.kind === "watch" ? `${formatSize(size)} at ` : ""}VA ${hex(address, 8)}, from GDB`;
    this.points.set(text, points.add(trigger, words));
    return "OK";
  }

  owns(point: Point | undefined): boolean {
    return [...this.points.values()].some((each) => each === point);
  }

  removePoints(): void {
    for (const point of this.points.values()) this.session.points.remove(point);
    this.points.clear();
  }

  private numbered(text: string): TargetRegister {
    return this.target.registers.at(parseInt(fields(/^([\da-f]{1,8})$/i, text)[0], 16)) ?? malformed();
  }

  private encode({ source, bits }: TargetRegister): string {
    if (!source) return "x".repeat(bits / 4);
    return toHex(littleEndianBytes(this.session.inspector.readRegister(source), bits / 8));
  }

  private write({ source, bits }: TargetRegister, digits: string): void {
    const bytes = fromHex(digits);
    if (!source || bytes?.length !== bits / 8) malformed();
    this.session.change(() => this.session.inspector.writeRegister(source, littleEndianValue(bytes)));
  }
}
