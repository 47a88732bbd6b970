// The library. docs/library.md is its manual.
export { InputError } from "./common/errors.js";
export type { Place, Severity } from "./common/findings.js";
export type { Stop, TraceEvent } from "./common/host.js";
export type { Image } from "./image/image.js";
export type { Address } from "./library/address.js";
export { createMachine, type MachineOptions } from "./library/create.js";
export type { CustomDevice } from "./library/device.js";
export type { Emulator, RunLimits, RunResult, Snapshot } from "./library/emulator.js";
export type { Events } from "./library/events.js";
export { assemble, loadImage, type LoadOptions, loadSymbols, parseImage } from "./library/load.js";
export type { MemoryView } from "./library/memory.js";
export type { WalkResult, WalkStep } from "./library/walk.js";
export type { RegisterInfo } from "./machines/machine.js";
export type { FindingReport, Report } from "./report/json.js";
export type { Location } from "./report/locator.js";
export { parseSuppressions, type Suppression } from "./report/suppressions.js";
export type { TextOptions } from "./report/text.js";
