import { UnsupportedError } from "../../common/errors.js";
import { EARS, isPrivileged, packageName, packageOf, PHYSICAL_SIZE, PORT_SIZE, SL } from "./layout.js";
import { type Breach, Policy } from "./policy.js";
import { type Alarm, judgeAccess, type Use } from "./rules.js";
import { admits, admitted, PackageTables, type TablesState } from "./tables.js";

export const RETURN_STACK_LIMIT = 2 ** 20;
const UNMAPPED = 0xffffffff;
/** The most packages that a refusal lists. */
const LISTED = 8;

export interface UnitState {
  current: number;
  returns: number[];
  tables: TablesState;
  broken: Set<string>;
}

/**
 * The package MMU as a state machine, with one method for each operation of the paper's model. A denied operation
 * returns its `Alarm` and changes nothing. Code addresses carry the Thumb bit.
 */
export class PackageUnit {
  readonly tables: PackageTables;
  readonly policy: Policy;
  current = SL;
  /** The hardware's return stack, top last. */
  returns: number[] = [];

  constructor(readWord: (physical: number) => number) {
    this.tables = new PackageTables(readWord);
    this.policy = new Policy(this.tables);
  }

  get top(): number | undefined {
    return this.returns.at(-1);
  }

  access(use: Use, address: number, size: number): Alarm | undefined {
    return judgeAccess(this.tables, this.current, use, address, size);
  }

  jump(target: number): Alarm | undefined {
    if (packageOf(target) === this.current) return undefined;
    return this.deny("MPA", "jumps to", codeAddress(target), "only a call to a PORT or a return may leave a package");
  }

  /** Gives the address at which execution goes on. */
  call(target: number, returnAddress: number): number | Alarm {
    const address = codeAddress(target);
    const port = this.tables.port(address);
    const afterPort = (target + PORT_SIZE) >>> 0;
    if (packageOf(target) === this.current) return port.kind === "port" ? afterPort : target;
    if (port.kind === "unmapped") {
      const reason = port.address === address ? "no page is mapped there" : "the end of its PORT is not mapped";
      return this.deny("MPBF", "calls", address, reason);
    }
    if (port.kind === "none") return this.deny("PRIV", "calls", address, this.whyNoPort(address));
    if (!admits(port.words, this.current)) {
      const names = admitted(port.words).map(packageName);
      const list = names.length > LISTED ? `${names.length} other packages` : names.join(", ");
      return this.deny(
        "refused",
        "calls",
        address,
        list ? `its PORT admits only ${list}` : "its PORT admits no package",
      );
    }
    if (this.returns.length === RETURN_STACK_LIMIT) {
      throw new UnsupportedError(`the return stack holds at most ${RETURN_STACK_LIMIT} calls between packages`);
    }
    this.returns.push(returnAddress);
    this.current = packageOf(target);
    return afterPort;
  }

  /** An instruction that has the form of a return. It is one if it goes to the top of the stack, else a jump. */
  leave(target: number): Alarm | undefined {
    if (target !== this.top) {
      const alarm = this.jump(target);
      return alarm && { ...alarm, reason: `${alarm.reason}, and this is not the address on top of the return stack` };
    }
    if (packageOf(target) === SL && this.current !== SL) {
      return this.deny("RLCP", "returns to", codeAddress(target), "no other package may return into SL");
    }
    this.returns.pop();
    this.current = packageOf(target);
    return undefined;
  }

  setReturnAddress(target: number): Alarm | undefined {
    const refuse = (reason: string): Alarm => this.deny("refused", "sets the return address to", target, reason);
    if (this.returns.length === 0) return refuse("the return stack is empty");
    if (packageOf(target) !== this.current && !isPrivileged(this.current)) {
      return refuse("only a privileged package may point it outside itself");
    }
    this.returns[this.returns.length - 1] = target;
    return undefined;
  }

  /** These three give the premises that the change has broken. */
  setMapping(virtual: number, physical: number): Alarm | Breach[] {
    const alarm = this.judgeChange("changes the mapping of", virtual);
    if (alarm) return alarm;
    const previous = this.tables.physical(virtual);
    this.tables.map(virtual, physical === UNMAPPED ? undefined : physical % PHYSICAL_SIZE);
    return this.policy.afterMap(virtual, previous);
  }

  setEar(virtual: number, code: number): Alarm | Breach[] {
    const alarm = this.judgeChange("changes the EAR of", virtual);
    if (alarm) return alarm;
    this.tables.setEar(virtual, EARS[code] ?? "--");
    return this.policy.afterEar(virtual);
  }

  setPasl(address: number, secured: boolean): Alarm | Breach[] {
    const physical = address % PHYSICAL_SIZE;
    if (this.current !== SL) {
      return { ...this.deny("MCR", "changes the PASL bit of", physical, "only SL may change PASL"), physical: true };
    }
    this.tables.setPasl(physical, secured);
    return this.policy.afterPasl(physical);
  }

  save(): UnitState {
    return {
      current: this.current,
      returns: [...this.returns],
      tables: this.tables.save(),
      broken: this.policy.save(),
    };
  }

  restore(state: UnitState): void {
    this.current = state.current;
    this.returns = [...state.returns];
    this.tables.restore(state.tables);
    this.policy.restore(state.broken);
  }

  private judgeChange(operation: string, virtual: number): Alarm | undefined {
    const deny = (reason: string): Alarm => this.deny("MCR", operation, virtual, reason);
    if (!isPrivileged(this.current)) return deny("only SL, PSL and the OS may change mappings and EARs");
    if (packageOf(virtual) === SL && this.current !== SL) return deny("only SL may change its own mappings and EARs");
    return undefined;
  }

  private whyNoPort(address: number): string {
    const rule = "a call from another package must go to a PORT";
    if (address % 4 !== 0) return `${rule}, which is word-aligned`;
    const missed = this.tables.port((address - PORT_SIZE) >>> 0).kind === "port";
    return missed ? `${rule}, and this is the instruction after one` : `${rule}, and there is none here`;
  }

  private deny(trap: Alarm["trap"], operation: string, address: number, reason: string): Alarm {
    return { trap, operation, source: this.current, address, reason };
  }
}

const codeAddress = (target: number): number => target - (target & 1);
