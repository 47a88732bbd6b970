import { A32_ARITHMETIC } from "../../../isa/arm/a32-arithmetic.js";
import { A32_CONTROL } from "../../../isa/arm/a32-control.js";
import { A32_MEMORY } from "../../../isa/arm/a32-memory.js";
import { COPROCESSOR } from "../../../isa/arm/coprocessor.js";
import { THUMB16 } from "../../../isa/arm/thumb16.js";
import { THUMB32_ARITHMETIC } from "../../../isa/arm/thumb32-arithmetic.js";
import { THUMB32_CONTROL } from "../../../isa/arm/thumb32-control.js";
import { THUMB32_MEMORY } from "../../../isa/arm/thumb32-memory.js";
import { VFP } from "../../../isa/arm/vfp.js";
import { Encoding } from "./encoding.js";

type RowClass<Row> = new (thumb: boolean, heading: string, bits: string, columns: readonly string[]) => Row;

export function parseTables<Row>(thumb: boolean, tables: string[], Row: RowClass<Row>): Row[] {
  const rows: Row[] = [];
  let heading = "";
  for (const line of tables.join("").split("\n")) {
    if (line.startsWith("#")) heading = line.slice(2);
    else if (line !== "") {
      const [pattern, ...columns] = line.split("|");
      const bits = pattern.replaceAll(" ", "");
      rows.push(new Row(thumb, heading, thumb && bits[0] === "c" ? `1110${bits.slice(4)}` : bits, columns));
    }
  }
  return rows;
}

let a32: readonly Encoding[] | undefined;
let t32: readonly Encoding[] | undefined;

/** The encodings of Thumb or of A32, but for Advanced SIMD, in the order in which they are tried. */
export function encodings(thumb: boolean): readonly Encoding[] {
  return thumb
    ? (t32 ??= parseTables(
        true,
        [THUMB16, THUMB32_ARITHMETIC, THUMB32_MEMORY, THUMB32_CONTROL, VFP, COPROCESSOR],
        Encoding,
      ))
    : (a32 ??= parseTables(false, [A32_ARITHMETIC, A32_MEMORY, A32_CONTROL, VFP, COPROCESSOR], Encoding));
}
