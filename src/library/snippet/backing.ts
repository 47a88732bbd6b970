import { least, type Range } from "../../check/assertions/ranges.js";
import type { Backing } from "../../check/assertions/values.js";
import { RegisterBank } from "../../devices/registers.js";
import type { PhysicalMemory } from "../../engine/memory/physical-memory.js";

/** A range of physical addresses, cut where what answers there changes. */
export function backingOf(memory: PhysicalMemory, { start: first, end: last }: Range): Backing[] {
  const parts: Backing[] = [];
  for (let start = first; start < last; start = parts[parts.length - 1].end) {
    const at = Number(start);
    const [region, mapping] = [memory.regionAt(at), memory.deviceAt(at)];
    const place = region ?? mapping;
    const later = [...memory.regions, ...memory.devices].flatMap(({ base }) => (base > at ? [BigInt(base)] : []));
    const end = (place ? [BigInt(place.base + place.size)] : later).reduce(least, last);
    if (region) parts.push({ start, end, kind: region.readOnly ? "rom" : "ram", name: region.name });
    else if (mapping) {
      const { device, base } = mapping;
      const register = device instanceof RegisterBank ? device.nameAt(at - base) : undefined;
      parts.push({
        start,
        end,
        kind: "device",
        name: `the device ${device.name}${register ? `, register ${register}` : ""}`,
      });
    } else parts.push({ start, end, kind: "none", name: "no memory" });
  }
  return parts;
}
