/** The package MMU's state in words. Nothing here has an effect on the guest. */
import { hex } from "../../common/format.js";
import { BLOCK_SIZE, PAGE_SIZE, packageName, packageOf } from "../../mmu/package/layout.js";
import { judgeAccess } from "../../mmu/package/rules.js";
import { admitted, type PackageTables } from "../../mmu/package/tables.js";
import type { PackageUnit } from "../../mmu/package/unit.js";
import type { Mapping } from "../machine.js";

/** Every mapped page, with its owner, its EAR and the PASL bits of its blocks. */
export function* mappedPages(tables: PackageTables): Generator<Mapping> {
  for (const va of tables.mappedPages()) {
    const pa = tables.physical(va) as number;
    const bits = [0, 1, 2, 3].map((block) => Number(tables.pasl(pa + block * BLOCK_SIZE))).join("");
    const pasl = bits === "0000" ? "" : bits === "1111" ? ", PASL" : `, PASL by block ${bits}`;
    yield { va, size: PAGE_SIZE, pa, text: `${packageName(packageOf(va))}, EAR ${tables.ear(va)}${pasl}` };
  }
}

/** `VA 0x11020000: package 17, EAR W-, PA 0x003000, PASL clear`. */
export function describeAddress(tables: PackageTables, va: number): string {
  const pa = tables.physical(va);
  const place = pa === undefined ? "not mapped" : `PA ${hex(pa, 6)}, PASL ${tables.pasl(pa) ? "set" : "clear"}`;
  return `VA ${hex(va, 8)}: ${packageName(packageOf(va))}, EAR ${tables.ear(va)}, ${place}`;
}

/** What lies at an address, and what the current package may do with it. */
export function explainAddress({ tables, current }: PackageUnit, va: number): string[] {
  const verdicts = (["read", "write", "fetch"] as const).map((use) => {
    const alarm = judgeAccess(tables, current, use, va, 1);
    return `${use} by ${packageName(current)}: ${alarm ? `${alarm.trap}: ${alarm.reason}` : "allowed"}`;
  });
  const port = tables.port(va);
  const callers = port.kind === "port" ? [`a PORT that admits ${admitted(port.words).join(", ") || "no package"}`] : [];
  return [describeAddress(tables, va), ...callers, ...verdicts];
}

/** The top first. */
export function describeReturns({ returns }: PackageUnit, most: number): string[] {
  const lines = returns
    .slice(-most)
    .reverse()
    .map((address) => `VA ${hex(address, 8)} in ${packageName(packageOf(address))}`);
  return returns.length > most ? [...lines, `and ${returns.length - most} more`] : lines;
}
