export * from "../../library/session/backward.js";
