// What a debugger's front end needs. Lookaside's own uses no more than this, and all of it is public.
export type { LoggedFinding } from "../common/findings.js";
export type { FileLine, NamedFunction } from "../image/names.js";
export type { RegisterInfo } from "../machines/cpu-view.js";
export type { StackFrame } from "../machines/unwind/stack.js";
export { type Painter, painter } from "../report/style.js";
export type { Emulator } from "./emulator.js";
export type { Instruction } from "./inspect/code.js";
export type { FormatOptions } from "./inspect/format.js";
export type { SourceFrame, Variable } from "./inspect/frames.js";
export { type Expression, Inspector, readQuoted } from "./inspect/inspector.js";
export type { AddressSpaceLayout, MappedRange, MmuView, TlbEntry } from "./inspect/mmu.js";
export type { CType, Member, Shape } from "./inspect/types.js";
export type { MemoryPlace, Value } from "./inspect/value.js";
export * as motions from "./session/motions.js";
export type { Condition, Hit, Point, Points, Trigger, Watch } from "./session/points.js";
export { DebugSession, type Halt, type Motion, type SessionOptions, type Sighting } from "./session/session.js";
