export * from "../../library/session/session.js";
