// The movements that `DebugSession.perform` takes.
export { restart, resumeBack, seekInstruction, seekPlace, stepBack, stepLineBack } from "./backward.js";
export { repeat, resume, stepInstruction } from "./forward.js";
export { finish, stepLine } from "./lines.js";
