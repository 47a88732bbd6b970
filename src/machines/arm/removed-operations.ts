import { REMOVED_CACHE_OPERATIONS } from "../../../isa/arm/system-registers.js";
import { type Coprocessors, parseRegisters } from "../../cpu/arm/system/coprocessors.js";
import type { RuleReporter } from "../../devices/registers.js";

/** In ARMv7 these encodings are UNPREDICTABLE. They do nothing here, as on QEMU, and each draws a warning. */
export function addRemovedOperations(coprocessors: Coprocessors, report: RuleReporter): void {
  coprocessors.add(parseRegisters(REMOVED_CACHE_OPERATIONS), {
    removed: ({ name }) => ({
      write: () =>
        report({
          rule: "removed-operation",
          severity: "warning",
          message: `ARMv7 has no "${name}" operation: QEMU ignores it, and a real core may take it as undefined`,
          fix: "use ICIALLU for the instruction cache, and the operations by address or by set/way for the data cache",
        }),
    }),
  });
}
