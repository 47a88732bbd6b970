// The GDT, the LDT, the IDT and the TSS in words (Intel's SDM, volume 3, sections 3.4.5, 6.11, 8.2.1 and 8.7).
import { hex } from "../../common/format.js";
import type { X86Cpu } from "../../cpu/x86/cpu.js";
import { describeAttributes, type Descriptor, IN_LDT, isNull, SystemType } from "../../cpu/x86/system/descriptor.js";
import { GDTR, IDTR, LDTR, type TableSlots, TR } from "../../cpu/x86/system/registers.js";
import type { TableText } from "../cpu-view.js";
import { descriptorAt, gates, vectorName } from "./descriptor-tables.js";

type Field = readonly [name: string, offset: number, size: number];

const inRow = (names: string, first: number, size: number, step = size): Field[] =>
  names.split(" ").map((name, index) => [name, first + index * step, size]);
const TSS_64 = [...inRow("rsp0 rsp1 rsp2", 4, 8), ...inRow("ist1 ist2 ist3 ist4 ist5 ist6 ist7", 0x24, 8)];
const TSS_32 = inRow(
  "link esp0 ss0 esp1 ss1 esp2 ss2 cr3 eip eflags eax ecx edx ebx esp ebp esi edi es cs ss ds fs gs ldt",
  0,
  4,
).map(([name, offset]): Field => [name, offset, /^(link|ldt|.s\d?)$/.test(name) ? 2 : 4]);
const TSS_16 = inRow("link sp0 ss0 sp1 ss1 sp2 ss2 ip flags ax cx dx bx sp bp si di es cs ss ds ldt", 0, 2);
const IO_MAP_BASE = 0x66n;
const GATE_TYPES = [SystemType.CallGate, SystemType.CallGate16, SystemType.TaskGate];

export function tableTexts(cpu: X86Cpu): Record<string, TableText> {
  const baseOf = (table: TableSlots): bigint => cpu.engine.state.read(table.base);
  const limitOf = (table: TableSlots): number => cpu.words[table.limit] >>> 0;
  const heading = (name: string, table: TableSlots, [load]: Parameters<TableText>): string => {
    const problem = load(baseOf(table), 1) === undefined ? "; that is not mapped to memory" : "";
    return `${name} at VA ${hex(baseOf(table), 8)}, limit ${hex(limitOf(table))}${problem}`;
  };
  const named = (address: bigint, [, symbolAt]: Parameters<TableText>): string =>
    `${hex(address, 8)} ${symbolAt(address) ?? ""}`.trimEnd();

  const segments =
    (name: string, table: TableSlots, inLdt: number): TableText =>
    (...tools) => {
      if (inLdt && isNull(cpu.words[LDTR.selector])) return ["no LDT is loaded"];
      const lines = [heading(name, table, tools)];
      for (let offset = 0; offset < Math.min(limitOf(table), 0x10000); offset += 8) {
        const descriptor = descriptorAt(cpu, offset | inLdt, tools[0]);
        if (!descriptor || (descriptor.low === 0 && descriptor.high === 0)) continue;
        lines.push(
          `${hex(offset | inLdt, 4)}  ${describeAttributes(descriptor.attributes)}${extentText(cpu, descriptor)}`,
        );
        if (cpu.long && descriptor.type < 16) offset += 8;
      }
      return lines;
    };

  const idt: TableText = (...tools) => {
    const rows = gates(cpu, tools[0]).map(({ vector, descriptor, handler }) => {
      const stack = cpu.long && descriptor && descriptor.high & 7 ? `, IST ${descriptor.high & 7}` : "";
      const kind = descriptor
        ? `${describeAttributes(descriptor.attributes & 0xff)}${stack}, selector ${hex(descriptor.gateSelector)}`
        : "real mode";
      return { vector, text: handler === undefined ? kind : `${named(handler, tools)}; ${kind}` };
    });
    const lines = [heading("IDT", IDTR, tools)];
    for (let first = 0, last = 0; first < rows.length; first = ++last) {
      const { vector, text } = rows[first];
      while (rows.at(last + 1)?.text === text && rows[last + 1].vector === rows[last].vector + 1) last++;
      const title =
        last > first ? `${vector}-${rows[last].vector}` : vectorName(vector).replace(/^interrupt \d+$|^/, `${vector} `);
      lines.push(`${title.trimEnd()}: ${text}`);
    }
    return lines;
  };

  const tss: TableText = (...tools) => {
    const selector = cpu.words[TR.selector];
    if (isNull(selector)) return ["no TSS is loaded"];
    const isWide = (cpu.words[TR.attributes] & SystemType.Wide) !== 0;
    const lines = (cpu.long ? TSS_64 : isWide ? TSS_32 : TSS_16).flatMap(([name, offset, size]) => {
      const value = tools[0](baseOf(TR) + BigInt(offset), size);
      const isAddress = value && /sp|ip|ist/.test(name);
      return value === undefined ? [] : `${name.padEnd(6)} ${isAddress ? named(value, tools) : hex(value)}`;
    });
    const map = isWide ? tools[0](baseOf(TR) + IO_MAP_BASE, 2) : undefined;
    if (map !== undefined)
      lines.push(`I/O map at offset ${hex(map)}${map >= limitOf(TR) ? ", past the limit: it allows no port" : ""}`);
    return [heading(`TSS (selector ${hex(selector)})`, TR, tools), ...lines];
  };

  return { gdt: segments("GDT", GDTR, 0), ldt: segments("LDT", LDTR, IN_LDT), idt, tss };
}

function extentText(cpu: X86Cpu, descriptor: Descriptor): string {
  if (GATE_TYPES.includes(descriptor.type))
    return `, selector ${hex(descriptor.gateSelector)}, offset ${hex(descriptor.gateOffset)}`;
  if (cpu.long && descriptor.isCode && descriptor.is64Bit) return "";
  const base = (BigInt(descriptor.upper >>> 0) << 32n) | BigInt(descriptor.base >>> 0);
  return `, base ${hex(base)}, limit ${hex(descriptor.limit >>> 0)}`;
}
