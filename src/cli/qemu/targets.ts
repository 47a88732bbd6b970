// Where the guest's text goes: -serial, -debugcon and -chardev.
import { InputError } from "../../common/errors.js";
import type { Target } from "../run-output.js";
import type { QemuLine } from "./line.js";

export const CHARACTER_DEVICES = ["stdio", "file", "null", "vc", "testdev"];
const UNREACHABLE = /^(pty|tcp|telnet|unix|udp|pipe|socket|websocket|serial|tty|parallel|\/dev\/\w+|COM\d)\b/;

export const NOWHERE: readonly Target[] = [];

/** Reads the targets of a command line. A window, a terminal or a socket becomes standard output if that is free. */
export class Targets {
  private isStdioTaken: boolean;

  constructor(private readonly line: QemuLine) {
    const named = [...line.list("serial"), ...line.list("debugcon"), ...line.list("chardev")];
    this.isStdioTaken = named.some((value) => /^(mon:)?stdio\b/.test(value));
  }

  /** For a port that QEMU would show in a window of its own. */
  window(): readonly Target[] {
    if (this.isStdioTaken) return NOWHERE;
    this.isStdioTaken = true;
    return ["console"];
  }

  /** The value of `-serial` or `-debugcon`. */
  read(option: string, value: string): readonly Target[] {
    const text = value.replace(/^mon:/, "");
    if (["stdio", "/dev/stdout", "/dev/tty"].includes(text)) return ["console"];
    if (["null", "none", "/dev/null", "msmouse"].includes(text)) return NOWHERE;
    if (text.startsWith("file:")) return fileTarget(text.slice("file:".length), false);
    if (text.startsWith("chardev:")) return this.device(text.slice("chardev:".length));
    if (/^vc\b/.test(text)) return this.window();
    if (UNREACHABLE.test(text)) return this.unreachable(`${option} ${value}`);
    throw new InputError(`${option} takes stdio, file:PATH, chardev:ID, null or none, not "${value}"`);
  }

  kindOf(id: string): string | undefined {
    return this.line
      .each("chardev", "backend")
      .find((each) => each.text("id") === id)
      ?.text("backend");
  }

  /** A `-chardev`, by its id. */
  device(id: string): readonly Target[] {
    const device = this.line.each("chardev", "backend").find((each) => each.text("id") === id);
    if (!device) throw new InputError(`no -chardev has id=${id}`);
    const logFile = device.text("logfile");
    const log = logFile === undefined ? NOWHERE : fileTarget(logFile, device.isOn("logappend") ?? false);
    const kind = device.required("backend");
    if (kind === "stdio") return ["console", ...log];
    if (kind === "file") return [...fileTarget(device.required("path"), device.isOn("append") ?? false), ...log];
    if (kind === "vc") return [...this.window(), ...log];
    return CHARACTER_DEVICES.includes(kind) ? log : [...this.unreachable(`-chardev ${kind}`), ...log];
  }

  private unreachable(what: string): readonly Target[] {
    const targets = this.window();
    const fate = targets.length > 0 ? "the port is on standard input and output" : "the port's output is dropped";
    this.line.note(what, `Lookaside opens no sockets or terminals for the guest, so ${fate}`);
    return targets;
  }
}

function fileTarget(path: string, append: boolean): readonly Target[] {
  if (path === "/dev/stdout") return ["console"];
  return path === "/dev/stderr" ? ["errors"] : [{ path, append }];
}
