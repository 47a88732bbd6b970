export * from "../../machines/replay/timeline.js";
