/** The package MMU's alarms and breaches of policy, as findings. */
import type { Finding, Place } from "../../common/findings.js";
import { hex } from "../../common/format.js";
import { isPrivileged, packageName, packageOf, SL } from "../../mmu/package/layout.js";
import type { Breach } from "../../mmu/package/policy.js";
import type { Alarm } from "../../mmu/package/rules.js";
import type { PackageTables } from "../../mmu/package/tables.js";
import { describeAddress } from "./views.js";

export function alarmFinding(alarm: Alarm, tables: PackageTables, place: Place): Finding {
  const { trap, operation, source, address, reason, use } = alarm;
  const physical = alarm.physical ? address : tables.physical(address);
  const target = alarm.physical ? undefined : packageOf(address);
  const object = target === undefined ? `PA ${hex(address, 6)}` : `VA ${hex(address, 8)} of ${packageName(target)}`;
  return {
    kind: "alarm",
    severity: trap === "refused" ? "warning" : "error",
    message: `${trap}: ${packageName(source)} ${operation} ${object}: ${reason}`,
    fix: remedy(alarm, tables),
    access: { ...place, type: use, va: target === undefined ? undefined : BigInt(address) },
    notes: [
      { label: "denied", place, text: use === "fetch" ? "the fetch of this instruction" : undefined },
      ...(target === undefined ? [] : [{ label: "target", text: describeAddress(tables, address) }]),
    ],
    fields: {
      trap,
      sourcePackage: source,
      targetPackage: target ?? null,
      ear: target === undefined ? null : tables.ear(address),
      pasl: physical === undefined ? null : tables.pasl(physical),
    },
  };
}

function remedy({ trap, source, address, use, operation }: Alarm, tables: PackageTables): string {
  const target = packageOf(address);
  const manager = target === SL ? "SL" : "a privileged package";
  switch (trap) {
    case "MPBF":
      if (use !== "fetch" || tables.physical(address) === undefined)
        return `have ${manager} map the page first (p7, c1 and c2)`;
      return target === source
        ? `have ${manager} give the section the EAR X- (p7, c1 and c3)`
        : "enter another package by a call to its PORT";
    case "MPA":
      if (use === undefined)
        return "enter another package by bl or blx to its PORT, and leave it by bx lr to the address that the call gave";
      if (target === SL && source !== SL) return "let SL make the access, behind a PORT that PSL calls";
      if (target === source && tables.ear(address) === "X-")
        return "keep constants and variables out of code: a literal pool cannot be read, so use movw and movt";
      if (target === source)
        return `have ${manager} give the section the EAR ${use === "read" ? "R-" : "W-"} (p7, c1 and c3)`;
      return `ask ${packageName(target)} through a PORT, or have ${manager} give the section the EAR ${use === "read" ? "WR" : "WW"}`;
    case "MPSF":
      return `have SL ${target === SL ? "set" : "clear"} the block's PASL bit (p7, c1 and c4), or map another page`;
    case "PRIV":
      return `call the first word of a PORT, such as \`.port ${source}\``;
    case "RLCP":
      return "a call out of SL never comes back: have PSL call a PORT of SL instead";
    case "MCR":
      return `ask ${isPrivileged(source) || operation.includes("PASL") ? "SL" : manager} to make the change, through a PORT`;
    case "refused":
      return `${operation === "calls" ? `add ${source} to the PORT's set, or ` : ""}test bit 0 of the status (p7, c6) afterwards`;
  }
}

export function policyFinding({ rule, address, message, fix }: Breach, place: Place, atLoad: boolean): Finding {
  return {
    kind: "card-policy",
    rule,
    severity: "error",
    message,
    fix,
    access: { ...place, va: BigInt(address) },
    notes: [{ label: "broken", place, text: atLoad ? "in the image, before any instruction ran" : undefined }],
  };
}
