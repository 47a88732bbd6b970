import type { Problem } from "./results.js";
import type { Test } from "./test-file.js";

function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The command that opens a test in the debugger, at the call that its first problem followed. */
export function debugCommand(
  path: string,
  test: Test,
  [problem]: readonly Problem[],
  options: readonly string[],
): string {
  const isAtFault = test.steps.map((step) =>
    [step.directive, ...(step.kind === "run" ? step.contract : [])].some((directive) => {
      const line = directive?.pieces[0].line;
      return line !== undefined && line.number === problem.line && line.file === problem.file;
    }),
  );
  const call = test.steps.slice(0, isAtFault.indexOf(true) + 1).filter(({ kind }) => kind === "run").length;
  const name = test.name.startsWith("-") ? [`--name=${test.name}`] : ["-t", test.name];
  const words = [path, ...name, ...(call > 1 ? ["--call", String(call)] : []), ...options];
  return `lookaside debug ${words.map(quoted).join(" ")}`;
}
