// Holds the debugger's frames, types and variables to GDB's. GDB reads only registers and memory from Lookaside.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { listenForGdb } from "../../../src/debug/gdb/server.js";
import { InputError } from "../../../src/common/errors.js";
import { createMachine, type MachineOptions } from "../../../src/library/create.js";
import { DebugSession, type SourceFrame, type Value } from "../../../src/library/debugging.js";
import { floatOf } from "../../../src/image/dwarf/floats.js";

type Leaves = Record<string, string>;

interface FrameRecord {
  readonly function?: string;
  readonly line?: number;
  readonly inlined?: boolean;
  readonly variables: Leaves;
}

export interface Comparison {
  stops: number;
  frames: number;
  types: number;
  /** The scalars that GDB has a value for. */
  values: number;
  readonly differences: string[];
}

const [FRAMES, ELEMENTS, DEPTH] = [4, 3, 3];
const ABSENT = "optimised out";
/** Optimised out, in a variable whose first byte is not. */
const CUT_SHORT = "optimised out in part";

function scalar(value: Value): string {
  try {
    const bits = value.read();
    if (bits === undefined) return value.storage.read(0, 8) === undefined ? ABSENT : CUT_SHORT;
    if (value.type.kind !== "float") return bits.toString();
    const number = floatOf(bits, value.type.size);
    const text = `${Object.is(number, -0) ? "-" : ""}${number.toExponential(6)}`;
    return Number.isFinite(number) ? text.replace(/(?<=e[+-])\d$/, "0$&") : "not finite";
  } catch (error) {
    if (error instanceof InputError) return "unreadable";
    throw error;
  }
}

function addLeaves(path: string, value: Value, depth: number, found: Leaves): void {
  const { kind, count = 0, size } = value.type.shape;
  found[`${path} type`] = `${value.type.name}, ${size} bytes`;
  if (kind !== "struct" && kind !== "union" && kind !== "array") found[path] = scalar(value);
  if (depth >= DEPTH) return;
  value.members.forEach((member, index) => addLeaves(`${path}.${index}`, member.value, depth + 1, found));
  for (let index = 0; index < Math.min(count, ELEMENTS); index++)
    addLeaves(`${path}[${index}]`, value.element(index), depth + 1, found);
}

function record(frame: SourceFrame): FrameRecord {
  const variables: Leaves = {};
  // An inner variable hides an outer one, which gets a prime.
  for (const { name, value } of frame
    .variables()
    .toSorted((first, second) => Number(first.isArgument) - Number(second.isArgument))) {
    let path = name;
    while (`${path} type` in variables) path += "'";
    addLeaves(path, value, 0, variables);
  }
  return { function: frame.function, line: frame.line?.line, inlined: frame.inlined, variables };
}

/** GDB keeps GCC's `long unsigned int` in some places and not in others. */
function spelling(type: string): string {
  return type.replace(/\b(short|long long|long) (unsigned )?int\b/g, "$2$1");
}

function compareFrames(
  where: string,
  ours: FrameRecord | undefined,
  theirs: FrameRecord,
  isAtInlinedCall: boolean,
  result: Comparison,
): void {
  const differ = (what: string, mine: unknown, other: unknown): void => {
    if (mine !== other)
      result.differences.push(`${where} ${theirs.function}: ${what} is ${mine}, and for GDB ${other}`);
  };
  result.frames++;
  differ("the function", ours?.function, theirs.function);
  if (!ours || ours.function !== theirs.function) return;
  // An instruction's own line is held to addr2line instead: where several lines start together, GDB picks another.
  if (isAtInlinedCall) differ("the line", ours.line, theirs.line);
  const variableOf = (path: string): string => path.split(/[ .[]/)[0];
  const hasValue = (leaves: Leaves): Set<string> =>
    new Set(
      Object.keys(leaves).flatMap((path) =>
        path.endsWith(" type") || leaves[path] === ABSENT ? [] : variableOf(path),
      ),
    );
  const known = new Set([...hasValue(ours.variables), ...hasValue(theirs.variables)]);
  for (const path of new Set([...Object.keys(ours.variables), ...Object.keys(theirs.variables)])) {
    const [mine, other] = [ours.variables[path], theirs.variables[path]] as (string | undefined)[];
    // GDB also lists, as optimised out, the variables of blocks that an inlined copy has lost.
    if (mine === undefined && !known.has(variableOf(path))) continue;
    // GDB 13 refuses the DW_OP_GNU_uninit that GCC puts before a piece.
    if (other?.startsWith("GDB failed") && /DW_OP_(GNU_uninit|reg)/.test(other)) continue;
    // Where a variable's description stops short of its end, GDB 13 reads the rest as zeros.
    const isPadded =
      other === "0" || (theirs.variables[`${path} type`]?.endsWith(" 8 bytes") && Number(other) < 2 ** 32);
    if (mine === CUT_SHORT && (other === ABSENT || isPadded)) continue;
    if (path.endsWith(" type")) result.types++;
    else if (other !== ABSENT) result.values++;
    differ(path, mine, other && spelling(other));
  }
}

/** Stops after each of the given counts of instructions. */
export async function compareWithGdb(
  image: string,
  stops: readonly number[],
  options: MachineOptions = {},
): Promise<Comparison> {
  const session = new DebugSession(await createMachine({ image, tlb: "off", ...options }));
  const ours: FrameRecord[][] = [];
  session.listeners.add(() => ours.push(session.inspector.stack(FRAMES).map(record)));
  const server = await listenForGdb(session, 0);
  const commands = [
    "set remotetimeout 600",
    "set backtrace past-main",
    `target remote ${server.address}`,
    `source ${join(import.meta.dirname, "frames.py")}`,
  ];
  const env = { ...process.env, STOPS: JSON.stringify(stops), LIMITS: JSON.stringify([FRAMES, ELEMENTS, DEPTH]) };
  const { stdout, stderr } = await promisify(execFile)(
    "gdb-multiarch",
    ["-nx", "-batch", image, ...commands.flatMap((each) => ["-ex", each])],
    { env, maxBuffer: 1 << 30 },
  ).finally(() => server.close());
  const theirs: FrameRecord[][] = [...stdout.matchAll(/^FRAMES (.*)$/gm)].map(([, json]) => JSON.parse(json));
  if (theirs.length !== stops.length) throw new Error(`GDB stopped early: ${stderr.slice(-2000)}`);
  const result: Comparison = { stops: 0, frames: 0, types: 0, values: 0, differences: [] };
  theirs.forEach((frames, index) => {
    if (frames.length > 0) result.stops++;
    frames.forEach((frame, depth) =>
      compareFrames(
        `after ${stops[index]}, #${depth}`,
        ours[index].at(depth),
        frame,
        depth > 0 && ours[index].at(depth - 1)?.inlined === true,
        result,
      ),
    );
  });
  return result;
}
