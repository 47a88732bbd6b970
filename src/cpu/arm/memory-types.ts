// Accesses that their memory's type forbids (ARMv7-A manual, A3.2.2 and A3.4.5).
import type { TlbModel } from "../../check/tlb/model.js";
import { hex } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import { type Access, ACCESS_NAMES } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import { UNTRANSLATED } from "../../mmu/entry.js";
import { Walk } from "../../mmu/walk.js";
import { type CacheControls, isNormal } from "./cache-controls.js";
import { VECTORS } from "./exceptions.js";
import { MODE_CHECKS, MODE_CHECKS_EXCLUSIVES } from "./state.js";

const FINDINGS = {
  unaligned: {
    severity: "error",
    what: "is unaligned, which faults in Device and Strongly-ordered memory",
    fix: "align the access (for C, -mno-unaligned-access), or map the memory as Normal and turn the MMU on first",
  },
  exclusive: {
    severity: "warning",
    what: "is exclusive, which may never succeed in non-cacheable memory",
    fix: "keep locks in Normal write-back memory, and turn the MMU and the data cache on before taking one",
  },
} as const;

/**
 * Translated code looks out for these accesses only while the mode word says so. It says so whenever the fast TLB may
 * lead to memory of such a type, so a kernel that has none pays nothing.
 */
export class MemoryTypes {
  /** The mode bits to set before the next instruction that runs alone. */
  private wanted = 0;
  private readonly path = new Walk();

  constructor(
    private readonly engine: Core,
    private readonly host: Host,
    private readonly tlb: TlbModel,
    private readonly controls: CacheControls,
  ) {}

  /** Comes after a switch or a TLB invalidation, and leaves only the checks that SCTLR itself calls for. */
  reset(): void {
    const checks = !this.tlb.context.enabled ? MODE_CHECKS : this.controls.dataCache ? 0 : MODE_CHECKS_EXCLUSIVES;
    const current = this.engine.mode & MODE_CHECKS;
    if (checks === current) return;
    if ((current & ~checks) !== 0) this.engine.tlb.flush();
    this.setChecks(checks);
  }

  /** Whether a data access to this leaf is watched as it must be. If not, its instruction has to run alone. */
  admits(attributes: number, physical: number): boolean {
    if (this.controls.isCacheable(attributes)) return true;
    const lacking = (isNormal(attributes) ? MODE_CHECKS_EXCLUSIVES : MODE_CHECKS) & ~this.engine.mode;
    if (lacking === 0 || this.engine.memory.hostOf(physical) === 0) return true;
    this.wanted |= lacking;
    return false;
  }

  beforeInstruction(): void {
    if (this.wanted !== 0) this.setChecks((this.engine.mode & MODE_CHECKS) | this.wanted);
  }

  unaligned(va: number, bytes: number, access: Access): void {
    const stray = [va, (va + bytes - 1) >>> 0].find((byte) => {
      const path = this.walk(byte);
      return path !== undefined && !isNormal(path.result.attributes);
    });
    if (stray !== undefined) this.report("unaligned", va, access);
  }

  exclusive(va: number, access: Access): void {
    const path = this.walk(va);
    if (path !== undefined && !this.controls.isCacheable(path.result.attributes)) this.report("exclusive", va, access);
  }

  private setChecks(checks: number): void {
    const { engine } = this;
    const { words } = engine.state;
    this.wanted = 0;
    engine.mode = (engine.mode & ~MODE_CHECKS) | checks;
    words[VECTORS.mode] = (words[VECTORS.mode] & ~MODE_CHECKS) | checks;
  }

  /** Undefined unless it leads to memory: a device checks the accesses to its own registers. */
  private walk(va: number): Walk | undefined {
    const { enabled, space } = this.tlb.context;
    const path = enabled ? this.path.run(this.engine.memory, space, va) : this.path.bypass(va);
    return path.mapped && this.engine.memory.readsAsMemory(path.pa) ? path : undefined;
  }

  private report(rule: keyof typeof FINDINGS, va: number, type: Access): void {
    const { host, path, engine } = this;
    const { attributes } = path.result;
    const isBySctlr = (attributes & UNTRANSLATED) !== 0 || (isNormal(attributes) && !this.controls.dataCache);
    // A routine under test is not to blame for what the test left turned off.
    if (isBySctlr && host.isHarnessed === true) return;
    const key = `memory-type ${rule} ${engine.pc}`;
    if (host.findings.keyed.has(key)) return host.findings.stopCounting(key);
    host.findings.report(key, () => {
      const { severity, what, fix } = FINDINGS[rule];
      const access = { ...host.place(), type: ACCESS_NAMES[type], va: BigInt(va) };
      const why = this.controls.whyUncached(path);
      return {
        kind: "memory-type",
        rule,
        severity,
        message: `the ${access.type} of VA ${hex(va, 8)} ${what}`,
        access,
        notes: [{ label: "used", place: access, details: [why] }],
        sharedBlame: `${rule} ${why}`,
        fix,
      };
    });
  }
}
