import type { Architecture } from "../image/image.js";
import type { CodeView, Load } from "./code-view.js";

export interface RegisterInfo {
  readonly name: string;
  readonly bits: number;
  /** Reports show the general registers; the debugger shows all. */
  readonly group: "general" | "system" | "float";
  /** The value in words, such as a status register's flags and mode. */
  describe?(value: bigint): string;
}

export interface ViewedRegister extends RegisterInfo {
  read(): bigint;
  /** Absent if it is read-only. */
  write?(value: bigint): void;
}

export interface Disassembly {
  readonly length: number;
  readonly text: string;
  /** The mode word for the instruction after it, where that may differ. */
  readonly nextMode?: number;
}

/** Decodes a table, a line for each entry. */
export type TableText = (load: Load, symbolAt: (address: bigint) => string | undefined) => string[];

/** A CPU as people look at it. Nothing here has an effect on the guest, but for the write. */
export interface CpuView {
  readonly architecture: Architecture;
  readonly registers: readonly RegisterInfo[];
  readonly code: CodeView;
  /** The CPU's own tables in memory, such as x86's `gdt`. */
  readonly tables: Readonly<Record<string, TableText>>;
  /** A register by any of its names, such as ARM's `fp` or x86's `eax`. */
  registerNamed(name: string): RegisterInfo | undefined;
  readRegister(name: string): bigint;
  writeRegister(name: string, value: bigint): void;
  /** The instruction that `bytes` start with, as the given mode word decodes it. */
  disassemble(bytes: Uint8Array, address: bigint, mode: number): Disassembly;
}
