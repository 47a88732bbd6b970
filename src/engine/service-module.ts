// The one module that calls JavaScript and owns the function table. V8 compiles call wrappers for each module that
// imports JavaScript, and copies a table into each instance that imports it, so modules of regions do neither.
import { Access, TRANSIENT_MODE_MASK, VIEW_COUNT, VIEW_SHIFT } from "./contracts.js";
import { writeInterpreter } from "./interpreter/interpreter.js";
import { encodeVectorSteps } from "./interpreter/vector-steps.js";
import { Operator, widen } from "./ir/operators.js";
import { FRAME_BITS, FRAME_SIZE, RequestField, SiteField } from "./ir/packing.js";
import { CODE_DROPPED, DEVICE_EPOCH, FAST_TLB_VIEW_BYTES, FORCED_MISS, LOOKUP, STEADY_READS } from "./layout.js";
import { Entry, pushLookupEntry } from "./lookup-table.js";
import { Steady, STEADY_INDEX_MASK } from "./memory/device-access.js";
import { type TlbShape, wordOffset } from "./memory/tlb-shape.js";
import { ATTENTION, MODE, programSlots } from "./state.js";
import { BUDGET, EXHAUSTED, ONE_CALL, ONE_INSTRUCTION, pushStop, stopIf } from "./wasm/budget.js";
import {
  coreIndex,
  Service,
  serviceParameters,
  SLOW_PATH_PARAMETERS,
  SlowPath,
  type SlowPaths,
  VECTOR_STEPS,
} from "./wasm/linkage.js";
import { encodeModule } from "./wasm/module.js";
import { Opcode, ValueType } from "./wasm/opcodes.js";
import { checkTag, pushEntry, pushLowWord, resolveWord } from "./wasm/tlb-lookup.js";
import { FunctionWriter, Likelihood } from "./wasm/writer.js";

/** The interpreter's place in the function table. */
export const INTERPRETER = 0;

export interface ServiceModule {
  readonly table: WebAssembly.Table;
  /** What a module of regions imports. */
  readonly services: WebAssembly.ModuleImports;
  /** Runs from the state's pc and mode, from block to block, until the budget is used up. */
  readonly run: (budget: number) => number;
  /** Runs a given block, whose frame the state must already name. */
  readonly interpret: (budget: number, record: number) => number;
  /** Comes before the interpreter meets a vector. */
  readonly enableVectors: () => void;
}

const TITLES = ["locate", "call", "retry", "restart", "dispatch", "resume", "interpret", "run"];

const compiled = new Map<string, WebAssembly.Module>();

export function instantiateServices(memory: WebAssembly.Memory, shape: TlbShape, slow: SlowPaths): ServiceModule {
  const module = compileOnce(`${shape.wide} ${shape.pageBits}`, () => encodeServices(shape));
  const table = new WebAssembly.Table({ element: "anyfunc", initial: VECTOR_STEPS + 1 });
  const imports = {
    memory,
    table,
    ...[slow.locate, slow.call, slow.retry, slow.commit, slow.fetch],
  } as WebAssembly.ModuleImports;
  const { exports } = new WebAssembly.Instance(module, { core: imports });
  const interpret = exports[Service.Resume + 1] as ServiceModule["interpret"];
  table.set(INTERPRETER, interpret);
  const run = exports[Service.Resume + 2] as ServiceModule["run"];
  const enableVectors = (): void => {
    if (table.get(VECTOR_STEPS) !== null) return;
    const steps = new WebAssembly.Instance(compileOnce("vectors", encodeVectorSteps), { core: { memory } });
    table.set(VECTOR_STEPS, steps.exports[0]);
  };
  return { table, services: { ...exports, memory }, run, interpret, enableVectors };
}

function compileOnce(key: string, encode: () => Uint8Array<ArrayBuffer>): WebAssembly.Module {
  const module = compiled.get(key) ?? new WebAssembly.Module(encode());
  compiled.set(key, module);
  return module;
}

function encodeServices(shape: TlbShape): Uint8Array<ArrayBuffer> {
  const services = serviceParameters(shape.wide).map((parameters) => new FunctionWriter(parameters));
  writeLocate(services[Service.Locate], shape);
  forward(services[Service.Call], 0, SlowPath.Call);
  forward(services[Service.Retry], 0, SlowPath.Retry);
  writeRestart(services[Service.Restart], shape);
  writeDispatch(services[Service.Dispatch], shape);
  writeResume(services[Service.Resume], shape);
  const functions = [...services, writeInterpreter(shape), writeRun()];
  functions.forEach((code, index) => (code.title = `core.${TITLES[index]}`));
  return encodeModule({ imports: SLOW_PATH_PARAMETERS, functions, importsTable: true });
}

function forward(code: FunctionWriter, firstParameter: number, target: SlowPath): void {
  for (let parameter = firstParameter; parameter < code.parameters.length; parameter++) code.get(parameter);
  code.call(target);
}

/** JavaScript gets two words, because an i64 would be a bigint. */
function writeLocate(code: FunctionWriter, shape: TlbShape): void {
  writeSteadyRead(code, shape);
  pushLowWord(code, shape, 0);
  if (shape.wide) code.get(0).with(widen(Operator.ShiftRight), 32, true).byte(Operator.Narrow);
  else code.constant(0);
  forward(code, 1, SlowPath.Locate);
}

/** Returns the address of a steady register's value, if its record holds for this request. */
function writeSteadyRead(code: FunctionWriter, shape: TlbShape): void {
  const [address, request, record, entry] = [0, 1, code.local(), code.local()];
  const pushField = (field: Steady): FunctionWriter => code.get(record).load(STEADY_READS + field);
  const miss = code.block();
  pushLowWord(code, shape, address)
    .with(Operator.And, 3)
    .constant(0)
    .load(FORCED_MISS)
    .byte(Operator.Or)
    .branchIf(miss);
  pushLowWord(code, shape, address)
    .with(Operator.And, STEADY_INDEX_MASK)
    .with(Operator.Multiply, Steady.Bytes / 4)
    .set(record);
  pushField(Steady.Request).get(request).byte(Operator.NotEqual).branchIf(miss);
  pushField(Steady.Epoch).constant(0).load(DEVICE_EPOCH).byte(Operator.NotEqual).branchIf(miss);
  code
    .get(request)
    .with(Operator.ShiftRight, RequestField.View)
    .with(Operator.And, VIEW_COUNT - 1);
  pushEntry(code.with(Operator.Multiply, FAST_TLB_VIEW_BYTES), shape, address).byte(Operator.Add).set(entry);
  checkTag(code, shape, address, entry, 0, miss);
  pushField(Steady.Word).get(entry).load(wordOffset(0, Access.Read)).byte(Operator.NotEqual).branchIf(miss);
  code
    .get(record)
    .with(Operator.Add, STEADY_READS + Steady.Value)
    .byte(Opcode.Return)
    .end();
}

function writeRestart(code: FunctionWriter, { wide }: TlbShape): void {
  const [site, budget] = [0, 1];
  const pushField = (lowest: SiteField, mask: number): FunctionWriter =>
    code.get(site).with(Operator.ShiftRight, lowest).with(Operator.And, mask);
  code.get(budget);
  pushField(SiteField.Index, 0xff).with(Operator.Multiply, ONE_INSTRUCTION).byte(Operator.Subtract);
  code.constant(0).load(4 * programSlots(wide ? 64 : 32).frame, wide);
  pushField(SiteField.Offset, FRAME_SIZE - 1);
  if (wide) code.byte(Operator.WidenSigned);
  code.byte(wide ? widen(Operator.Add) : Operator.Add);
  code
    .constant(0)
    .load(4 * MODE)
    .with(Operator.And, ~TRANSIENT_MODE_MASK);
  pushField(SiteField.Mode, TRANSIENT_MODE_MASK).byte(Operator.Or).tailCall(coreIndex(Service.Dispatch));
}

function writeDispatch(code: FunctionWriter, shape: TlbShape): void {
  const { wide } = shape;
  const [pc, mode, host, entry] = [1, 2, code.local(), code.local()];
  const slots = programSlots(wide ? 64 : 32);
  code
    .constant(0)
    .get(pc)
    .store(4 * slots.pc, wide);
  code
    .constant(0)
    .get(mode)
    .store(4 * MODE);
  const stop = code.block();
  code.get(BUDGET).with(Operator.And, EXHAUSTED).branchIf(stop, Likelihood.Unlikely);

  const miss = code.block();
  code.get(mode).with(Operator.And, (VIEW_COUNT - 1) << VIEW_SHIFT);
  code.with(Operator.Multiply, FAST_TLB_VIEW_BYTES >> VIEW_SHIFT);
  pushEntry(code, shape, pc).byte(Operator.Add).set(entry);
  checkTag(code, shape, pc, entry, 0, miss);
  code.get(entry).load(wordOffset(0, Access.Fetch)).set(host);
  resolveWord(code, shape, pc, host, miss);

  code.constant(0).get(pc);
  if (shape.pageBits === FRAME_BITS) code.with(wide ? widen(Operator.And) : Operator.And, -FRAME_SIZE, wide);
  else
    code
      .get(host)
      .with(Operator.And, FRAME_SIZE - 1)
      .byte(Operator.Subtract);
  code.store(4 * slots.frame, wide);

  pushLookupEntry(code, host, mode).set(entry);
  const pushField = (field: Entry): FunctionWriter => code.get(entry).load(LOOKUP + field);
  pushField(Entry.Host).get(host).byte(Operator.NotEqual).branchIf(stop, Likelihood.Unlikely);
  pushField(Entry.Mode).get(mode).byte(Operator.NotEqual).branchIf(stop, Likelihood.Unlikely);
  code.get(BUDGET);
  pushField(Entry.Record);
  pushField(Entry.Code).byte(Opcode.TailCallIndirect).byte(0).byte(0);
  code.end().get(BUDGET).call(SlowPath.Fetch).byte(Operator.IsZero).branchIf(stop);
  code.get(BUDGET).tailCall(coreIndex(Service.Resume));
  pushStop(code.end());
}

function writeResume(code: FunctionWriter, { wide }: TlbShape): void {
  code.get(BUDGET).with(Operator.LessSigned, 0);
  for (const word of [4 * ATTENTION, CODE_DROPPED]) code.constant(0).load(word).byte(Operator.Or);
  stopIf(code).get(BUDGET);
  code.constant(0).load(4 * programSlots(wide ? 64 : 32).pc, wide);
  code
    .constant(0)
    .load(4 * MODE)
    .tailCall(coreIndex(Service.Dispatch));
}

/** The bottom of the stack: it takes the returns from calls that were made before it began. */
function writeRun(): FunctionWriter {
  const code = new FunctionWriter([ValueType.I32]);
  const again = code.loop();
  code.get(BUDGET).with(Operator.Add, ONE_CALL).call(coreIndex(Service.Resume)).tee(BUDGET);
  return code.with(Operator.AtLeastSigned, 0).branchIf(again).end().get(BUDGET);
}
