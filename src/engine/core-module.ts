// The one module that calls JavaScript and owns the function table. V8 compiles call wrappers for each module that
// imports JavaScript, and copies a table into each instance that imports it, so modules of regions do neither.
import { Access, VIEW_COUNT, VIEW_SHIFT } from "./contracts.js";
import { writeInterpreter } from "./interpreter/interpreter.js";
import { Operator, widen } from "./ir/operators.js";
import { FRAME_SIZE } from "./ir/packing.js";
import { FAST_TLB_VIEW_BYTES, LOOKUP } from "./layout.js";
import { Entry, pushLookupEntry } from "./lookup-table.js";
import type { TlbShape } from "./memory/fast-tlb.js";
import { ATTENTION, MODE, programSlots } from "./state.js";
import {
  BUDGET,
  coreIndex,
  Service,
  serviceParameters,
  SLOW_PATH_PARAMETERS,
  SlowPath,
  type SlowPaths,
} from "./wasm/linkage.js";
import { encodeModule } from "./wasm/module.js";
import { Opcode } from "./wasm/opcodes.js";
import { pushEntry, pushLowWord, pushMiss } from "./wasm/tlb-lookup.js";
import { FunctionWriter } from "./wasm/writer.js";

/** The interpreter's place in the function table. */
export const INTERPRETER = 0;

export interface CoreModule {
  readonly table: WebAssembly.Table;
  /** What a module of regions imports. */
  readonly services: WebAssembly.Imports;
  /** Runs from the state's pc and mode, from block to block, until the budget is negative. */
  readonly resume: (budget: number) => number;
  /** The same, from a given block, whose frame the state must already name. */
  readonly interpret: (budget: number, record: number) => number;
}

const compiled = new Map<string, WebAssembly.Module>();

export function instantiateCore(memory: WebAssembly.Memory, shape: TlbShape, slow: SlowPaths): CoreModule {
  const key = `${shape.wide} ${shape.pageBits}`;
  const module = compiled.get(key) ?? new WebAssembly.Module(encodeCore(shape));
  compiled.set(key, module);
  const table = new WebAssembly.Table({ element: "anyfunc", initial: 1 });
  const imports = { memory, table, ...[slow.locate, slow.call, slow.retry, slow.commit] } as WebAssembly.ModuleImports;
  const { exports } = new WebAssembly.Instance(module, { core: imports });
  const interpret = exports[Service.Resume + 1] as CoreModule["interpret"];
  table.set(INTERPRETER, interpret);
  const resume = exports[Service.Resume] as CoreModule["resume"];
  return { table, services: { core: { ...exports, memory } }, resume, interpret };
}

function encodeCore(shape: TlbShape): Uint8Array<ArrayBuffer> {
  const services = serviceParameters(shape.wide).map((parameters) => new FunctionWriter(parameters));
  writeLocate(services[Service.Locate], shape);
  forward(services[Service.Call], 0, SlowPath.Call);
  forward(services[Service.Retry], 0, SlowPath.Retry);
  writeDispatch(services[Service.Dispatch], shape);
  writeResume(services[Service.Resume], shape);
  const functions = [...services, writeInterpreter(shape)];
  return encodeModule({ imports: SLOW_PATH_PARAMETERS, functions, importsTable: true });
}

function forward(code: FunctionWriter, firstParameter: number, target: SlowPath): void {
  for (let parameter = firstParameter; parameter < code.parameters.length; parameter++) code.get(parameter);
  code.call(target);
}

/** JavaScript gets the address as two words, because an i64 would arrive as a bigint. */
function writeLocate(code: FunctionWriter, shape: TlbShape): void {
  pushLowWord(code, shape, 0);
  if (shape.wide) code.get(0).with(widen(Operator.ShiftRight), 32, true).byte(Operator.Narrow);
  else code.constant(0);
  forward(code, 1, SlowPath.Locate);
}

function writeDispatch(code: FunctionWriter, shape: TlbShape): void {
  const { wide } = shape;
  const [pc, mode, entry, host] = [1, 2, code.local(), code.local()];
  const slots = programSlots(wide ? 64 : 32);
  code
    .constant(0)
    .get(pc)
    .store(4 * slots.pc, wide);
  code
    .constant(0)
    .get(mode)
    .store(4 * MODE);
  code.get(BUDGET).with(Operator.LessSigned, 0).rarelyReturn(BUDGET);

  code.get(mode).with(Operator.And, (VIEW_COUNT - 1) << VIEW_SHIFT);
  code.with(Operator.Multiply, FAST_TLB_VIEW_BYTES >> VIEW_SHIFT);
  pushEntry(code, shape, pc).byte(Operator.Add).tee(entry).load(shape.tagOffset(0, Access.Fetch), wide);
  pushMiss(code, shape, pc, 1, 1);
  code.rarelyReturn(BUDGET);
  pushLowWord(code, shape, pc).get(entry).load(shape.addendOffset(0)).byte(Operator.Add).set(host);

  pushLookupEntry(code, host, mode).tee(entry);
  code
    .load(LOOKUP + Entry.Host)
    .get(host)
    .byte(Operator.NotEqual)
    .rarelyReturn(BUDGET);
  code
    .get(entry)
    .load(LOOKUP + Entry.Mode)
    .get(mode)
    .byte(Operator.NotEqual)
    .rarelyReturn(BUDGET);

  code
    .constant(0)
    .get(pc)
    .get(host)
    .with(Operator.And, FRAME_SIZE - 1);
  if (wide) code.byte(Operator.Widen);
  code.byte(wide ? widen(Operator.Subtract) : Operator.Subtract).store(4 * slots.frame, wide);
  code
    .get(BUDGET)
    .get(entry)
    .load(LOOKUP + Entry.Record)
    .get(entry)
    .load(LOOKUP + Entry.Code);
  code.byte(Opcode.TailCallIndirect).byte(0).byte(0);
}

function writeResume(code: FunctionWriter, { wide }: TlbShape): void {
  code
    .constant(0)
    .load(4 * ATTENTION)
    .rarelyReturn(BUDGET);
  code
    .get(BUDGET)
    .constant(0)
    .load(4 * programSlots(wide ? 64 : 32).pc, wide);
  code
    .constant(0)
    .load(4 * MODE)
    .tailCall(coreIndex(Service.Dispatch));
}
