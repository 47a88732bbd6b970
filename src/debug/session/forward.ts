export * from "../../library/session/forward.js";
