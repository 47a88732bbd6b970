import { hex } from "../../common/format.js";
import { addressToBigInt } from "../../engine/address.js";
import type { Watched } from "./frame.js";
import { rangeAt } from "./ranges.js";
import type { Failure } from "./space.js";
import type { Backing } from "./values.js";

const MOST_FAILURES = 16;

/** Warns of each instruction that reaches a device through a mapping that lets a cache answer in its place. */
export class CachedDeviceWatch {
  readonly initialFailures: Failure[] = [];
  private readonly found = new Map<bigint, Failure>();

  constructor(private readonly machine: Watched) {}

  get failures(): Failure[] {
    return [...this.found.values()];
  }

  watch(): () => void {
    const { scope, memory } = this.machine;
    const backing = (physical: number): Backing => scope.backing(rangeAt(physical, 1))[0];
    return memory.addObserver({
      covers: (_address, physical) => backing(physical).kind === "device",
      observe: (address, physical) => {
        const [va, place] = [addressToBigInt(address), this.machine.place()];
        const lookup = scope.space().lookUp(va);
        if (lookup.page?.device !== false || this.found.size === MOST_FAILURES) return;
        this.found.set(place.pc, {
          kind: "device",
          rule: "cached",
          severity: "warning",
          message: `VA ${hex(va, 8)} reaches ${backing(physical).name} through a cacheable mapping`,
          va,
          pa: BigInt(physical),
          walk: lookup.explain(),
          place,
        });
      },
    });
  }
}
