export { Core as Engine, Pause, type SavedCore as SavedEngine } from "./core.js";
export type { EngineOptions, EngineSettings } from "./settings.js";
