import { CHARACTERS } from "./font.js";
import { Crt, rowHeight, scanLines, startAddress, type VgaRegisters } from "./registers.js";

/** The rows of a text screen, without the spaces at their ends. `cells` holds a character and an attribute in turn. */
export function textRows(registers: VgaRegisters, cells: Uint8Array): string[] {
  const { crt } = registers;
  const columns = crt[Crt.HorizontalDisplayEnd] + 1;
  return Array.from({ length: Math.floor(scanLines(registers) / rowHeight(registers)) }, (_, row) => {
    const first = startAddress(registers) + 2 * crt[Crt.Offset] * row;
    let text = "";
    for (let column = 0; column < columns; column++) text += CHARACTERS[cells[(2 * (first + column)) % cells.length]];
    return text.trimEnd();
  });
}
