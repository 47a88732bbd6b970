import { Opcode, ValueType } from "./opcodes.js";
import { ByteWriter, type FunctionWriter } from "./writer.js";

const enum Section {
  Custom = 0,
  Type = 1,
  Import = 2,
  Function = 3,
  Export = 7,
  Code = 10,
}

const enum External {
  Function,
  Table,
  Memory,
}

const HEADER = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
const FUNCTION_NAMES = 1;
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;

/** Translated code takes the budget and one more word. It is type 0 of every module, for indirect calls. */
export const CODE_PARAMETERS = [ValueType.I32, ValueType.I32] as const;

export interface ModuleParts {
  /** They are functions 0 and up, imported from `core` under their indexes. */
  readonly imports: readonly (readonly ValueType[])[];
  /** They follow the imports, and are exported under their positions in this list. */
  readonly functions: readonly FunctionWriter[];
  readonly importsTable: boolean;
}

/** A module that imports `core.memory`, and whose functions all return an i32. */
export function encodeModule({ imports, functions, importsTable }: ModuleParts): Uint8Array<ArrayBuffer> {
  const signatures = new Map<string, readonly ValueType[]>();
  for (const parameters of [CODE_PARAMETERS, ...imports, ...functions.map((code) => code.parameters)]) {
    signatures.set(parameters.join(), parameters);
  }
  const keys = [...signatures.keys()];
  const typeIndex = (parameters: readonly ValueType[]): number => keys.indexOf(parameters.join());
  const counted = (count: number): ByteWriter => new ByteWriter().unsigned(count);

  const types = counted(signatures.size);
  for (const parameters of signatures.values()) {
    types.byte(FUNCTION_TYPE).unsigned(parameters.length).append(Uint8Array.from(parameters));
    types.unsigned(1).byte(ValueType.I32);
  }

  const imported = counted(imports.length + (importsTable ? 2 : 1));
  imported.name("core").name("memory").byte(External.Memory).byte(0).unsigned(1);
  if (importsTable)
    imported.name("core").name("table").byte(External.Table).byte(FUNCTION_REFERENCE).byte(0).unsigned(1);
  imports.forEach((parameters, index) => {
    imported.name("core").name(String(index)).byte(External.Function).unsigned(typeIndex(parameters));
  });

  const declared = counted(functions.length);
  const exported = counted(functions.length);
  const bodies = counted(functions.length);
  const hints = new ByteWriter().name("metadata.code.branch_hint").unsigned(functions.length);
  const locals = new ByteWriter();
  functions.forEach((code, position) => {
    const index = imports.length + position;
    declared.unsigned(typeIndex(code.parameters));
    exported.name(String(position)).byte(External.Function).unsigned(index);
    locals.length = 0;
    locals.unsigned(code.locals.length);
    for (const type of code.locals) locals.unsigned(1).byte(type);
    bodies.unsigned(locals.length + code.length + 1);
    bodies.append(locals.bytes).append(code.bytes).byte(Opcode.End);
    hints.unsigned(index).unsigned(code.hints.length);
    for (const [offset, likelihood] of code.hints)
      hints
        .unsigned(locals.length + offset)
        .unsigned(1)
        .byte(likelihood);
  });

  const module = new ByteWriter().append(HEADER);
  module.byte(Section.Type).sized(types);
  module.byte(Section.Import).sized(imported);
  module.byte(Section.Function).sized(declared);
  module.byte(Section.Export).sized(exported);
  module.byte(Section.Custom).sized(hints);
  module.byte(Section.Code).sized(bodies);
  const named = counted(functions.length);
  functions.forEach((code, position) => named.unsigned(imports.length + position).name(code.title));
  module.byte(Section.Custom).sized(new ByteWriter().name("name").byte(FUNCTION_NAMES).sized(named));
  return module.bytes;
}
