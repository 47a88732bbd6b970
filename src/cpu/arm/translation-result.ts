// The PAR is sure to hold the result of an address translation only after a synchronisation (ARMv7-A manual, B4.2.4).
import type { Place } from "../../common/findings.js";
import type { Host } from "../../common/host.js";

/** Reports the current instruction, which reads the PAR. */
export function reportEarlyRead(host: Host, asked: Place): void {
  const place = host.place();
  host.findings.report(`tlb-barrier translation-result ${asked.pc} ${place.pc}`, () => ({
    kind: "tlb-barrier",
    rule: "translation-result",
    severity: "error",
    evidence: "possible",
    message: "the PAR may still hold an earlier result: no ISB has followed the address translation",
    access: place,
    origin: asked,
    notes: [
      { label: "asked", place: asked },
      { label: "used", place },
    ],
    fix: "between the address translation and the read of the PAR: isb",
  }));
}
