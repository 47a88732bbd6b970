import { InputError } from "../../common/errors.js";
import {
  type DebugSession,
  type Halt,
  type Hit,
  type Motion,
  motions,
  painter,
  type Watch,
} from "../../library/debugging.js";
import type { Context } from "../commands/command.js";
import { complaint, createContext, parseCommand } from "../commands/interpreter.js";
import { followHalt } from "../commands/moving.js";
import { haltLines } from "../views/stops.js";
import { frame, fromHex, PACKET_SIZE, PacketReader, toHex } from "./packets.js";
import { RemoteState } from "./state.js";
import { describeTarget, type X86Architecture } from "./target.js";

const { resume, resumeBack, stepBack, stepInstruction } = motions;

/** `detach` lets the guest run on. */
export type Farewell = "detach" | "kill" | "exit";

/** The other side of a connection. */
export interface Link {
  /** One byte in each character. */
  write(data: string): void;
  end(farewell: Farewell): void;
}

const FEATURES = [
  `PacketSize=${PACKET_SIZE.toString(16)}`,
  ...["qXfer:features:read", "QStartNoAckMode", "vContSupported", "swbreak", "ReverseStep", "ReverseContinue"].map(
    (name) => `${name}+`,
  ),
];
/** The queries whose answer never changes. There is one thread. */
const FIXED = new Map(
  Object.entries({
    qC: "QC1",
    qfThreadInfo: "m1",
    qsThreadInfo: "l",
    qAttached: "1",
    qSymbol: "OK",
    "vCont?": "vCont;c;C;s;S",
  }),
);
const STOP_WORDS = { write: "watch", read: "rwatch", access: "awatch" };
const MOST_WAITING = 256;
/** The exit status of a run with a finding of severity error. */
const FOUND_ERROR = 1;
/** GDB keeps copies of registers and of memory, and reads them again only after a motion of its own. */
const MOVED =
  "the machine has moved; GDB sees that after: maintenance flush register-cache, and maintenance flush dcache";

/** One connection's side of GDB's remote protocol. It knows no socket: bytes come in by `receive`, and leave by the link. */
export class GdbStub {
  private readonly reader = new PacketReader();
  private readonly state: RemoteState;
  private readonly context: Context;
  private acknowledges = true;
  private lastSent = "";
  private isClosed = false;
  private isMoving = false;
  /** Packets are answered in order, also when one of them takes long. */
  private queue = Promise.resolve();
  private waiting = 0;
  /** Ctrl-C can overtake the packet that starts the run. */
  private interruptPending = false;

  constructor(
    private readonly session: DebugSession,
    private readonly link: Link,
    architecture?: X86Architecture,
  ) {
    this.state = new RemoteState(session, describeTarget(session.inspector, architecture));
    this.context = createContext(session, {
      paint: painter(false),
      print: (lines) => this.say(lines),
      quit: () => this.say(["use GDB's kill or detach"]),
    });
  }

  /** Resolves once all that has come so far is answered. */
  receive(bytes: Uint8Array): Promise<void> {
    for (const received of this.reader.read(bytes)) {
      if (received.kind === "interrupt") {
        this.session.interrupt();
        this.interruptPending = this.waiting > Number(this.isMoving);
      } else if (received.kind === "resend") {
        if (this.acknowledges) this.link.write(this.lastSent);
      } else if (received.kind !== "packet" || this.waiting >= MOST_WAITING) this.link.write("-");
      else {
        if (this.acknowledges) this.link.write("+");
        this.waiting++;
        this.queue = this.queue.then(() => this.handle(received.data));
      }
    }
    return this.queue;
  }

  /** Leaves the machine paused, and without GDB's breakpoints. */
  close(): void {
    this.isClosed = true;
    if (this.isMoving) this.session.interrupt();
    this.state.removePoints();
  }

  private async handle(packet: string): Promise<void> {
    let reply: string | undefined;
    try {
      if (!this.isClosed) reply = await this.answer(packet);
    } catch (error) {
      complaint(error);
      reply = "E01";
    }
    if (--this.waiting === 0) this.interruptPending = false;
    if (reply !== undefined) this.send(reply);
  }

  /** An empty reply means that the packet is not supported. */
  private answer(packet: string): string | undefined | Promise<string | undefined> {
    const { state, session } = this;
    const rest = packet.slice(1);
    // prettier-ignore
    switch (packet.charAt(0)) {
      case "?": session.interrupt(); return "T05thread:1;";
      case "g": return state.readRegisters();
      case "G": return state.writeRegisters(rest);
      case "p": return state.readRegister(rest);
      case "P": return state.writeRegister(rest);
      case "m": return state.readMemory(rest);
      case "M": case "X": return state.writeMemory(rest, packet[0] === "X");
      case "Z": case "z": return state.setPoint(rest, packet[0] === "Z");
      case "H": case "T": return "OK";
      case "D": return this.leave("detach", "OK");
      case "k": return this.leave("kill");
    }
    const verb = /^(?:([cs])|([CS])[\da-f]{2}|vCont;([cs]|[CS][\da-f]{2})(?:[:;].*)?)$/s
      .exec(packet)
      ?.slice(1)
      .join("");
    if (verb) return this.run(/^s/i.test(verb) ? stepInstruction(session) : resume(session), false);
    if (packet === "bs") return this.run(resumeBack(session, 1), true);
    if (packet === "bc") return this.run(resumeBack(session), true);
    return this.query(packet);
  }

  private query(packet: string): string | undefined | Promise<string> {
    const [, name, rest] = /^([^:,;]*).?(.*)$/s.exec(packet) as RegExpExecArray;
    if (name === "qSupported") return FEATURES.join(";");
    if (name === "qRcmd") return this.monitor(rest);
    if (name === "vKill") return this.leave("kill", "OK");
    if (name === "qXfer" && rest.startsWith("features:read:")) return this.readDescription(rest);
    if (name === "qqemu.PhyMemMode") return String(Number(this.state.physical));
    if (name === "Qqemu.PhyMemMode") this.state.physical = rest === "1";
    else if (name === "QStartNoAckMode") this.acknowledges = false;
    else return FIXED.get(name) ?? "";
    return "OK";
  }

  private readDescription(request: string): string {
    const [, offset, length] = /^features:read:target\.xml:([\da-f]{1,8}),([\da-f]{1,8})$/i.exec(request) ?? [];
    if (!length) return "E00";
    const { xml } = this.state.target;
    const start = parseInt(offset, 16);
    const end = start + Math.min(parseInt(length, 16), PACKET_SIZE - 1);
    return (end >= xml.length ? "l" : "m") + xml.slice(start, end);
  }

  private async monitor(digits: string): Promise<string> {
    const line = fromHex(digits);
    if (!line) throw new InputError("a malformed packet");
    try {
      const { command, operands } = parseCommand(new TextDecoder().decode(line)) ?? {};
      if (command?.moves && !["origin", "goto", "restart"].includes(command.names[0])) {
        throw new InputError(`use GDB's own ${command.names[0]}`);
      }
      await command?.run(this.context, operands ?? "");
      if (command?.moves) this.say([MOVED]);
    } catch (error) {
      this.say([this.context.paint("plain", complaint(error))]);
    }
    return "OK";
  }

  private async run(motion: Motion, isBackward: boolean): Promise<string | undefined> {
    const { session } = this;
    const { stop } = session.emulator;
    // A guest that has ended is first shown stopped, so that its history can still be gone through.
    if (stop && !isBackward)
      return this.leave("exit", stop.reason === "exit" ? `W${toHex(Uint8Array.of(stop.code ?? 0))}` : "X06");
    if (this.interruptPending) {
      this.interruptPending = false;
      return "T02thread:1;";
    }
    this.isMoving = true;
    const halt = await session.perform(this.placed(motion, isBackward)).finally(() => (this.isMoving = false));
    followHalt(this.context, halt);
    const others = halt.hits?.filter(({ point }) => !this.state.owns(point)) ?? [];
    if (halt.reason !== "start" && halt.reason !== "interrupted")
      this.say(haltLines(session, { ...halt, hits: others }, this.context.paint));
    if (session.emulator.stop?.reason === "exit" && session.emulator.status !== FOUND_ERROR && halt.reason === "end")
      return this.run(motion, false);
    return this.stopReply(halt, others.length > 0);
  }

  /** On ARM, GDB expects a watchpoint to stop short of the access, and then steps over that itself. */
  private *placed(motion: Motion, isBackward: boolean): Motion {
    const { session } = this;
    const halt = yield* motion;
    const isOwnWatch = ({ point, access }: Hit): boolean => access !== undefined && this.state.owns(point);
    if (!this.state.target.stopsBeforeAccess || !halt.hits?.some(isOwnWatch)) return halt;
    yield* isBackward ? stepInstruction(session) : stepBack(session);
    return { reason: "arrived", hits: halt.hits.filter(isOwnWatch) };
  }

  private stopReply({ reason, hits = [] }: Halt, isForeign: boolean): string {
    const own = hits.filter(({ point }) => this.state.owns(point));
    const watched = own.find(({ access }) => access);
    if (watched?.access) {
      const word = STOP_WORDS[(watched.point?.trigger as Watch).on];
      return `T05${word}:${watched.access.va.toString(16)};thread:1;`;
    }
    // GDB takes a SIGTRAP during `step` for the end of one instruction, and would go on. Signal 0x11 is SIGSTOP.
    if (isForeign || this.session.emulator.stop) return "T11thread:1;";
    if (reason === "start") return "T05replaylog:begin;thread:1;";
    if (reason === "interrupted" || reason === "limit" || reason === "idle") return "T02thread:1;";
    return own.length > 0 ? "T05swbreak:;thread:1;" : "T05thread:1;";
  }

  /** Prints on GDB's console. */
  private say(lines: readonly string[]): void {
    const digits = toHex(lines.map((line) => `${line}\n`).join(""));
    for (let done = 0; done < digits.length; done += 2048) this.send(`O${digits.slice(done, done + 2048)}`);
  }

  private send(data: string): void {
    if (!this.isClosed) this.link.write((this.lastSent = frame(data)));
  }

  private leave(farewell: Farewell, reply?: string): undefined {
    if (reply) this.send(reply);
    this.close();
    this.link.end(farewell);
  }
}
