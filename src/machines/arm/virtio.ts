// The board's 32 virtio transports, and what the user has put behind them.
import { InputError } from "../../common/errors.js";
import { VirtioBlock } from "../../devices/virtio/block.js";
import { VirtioConsole } from "../../devices/virtio/console.js";
import { VirtioEntropy } from "../../devices/virtio/entropy.js";
import { VirtioNetwork } from "../../devices/virtio/network.js";
import type { VirtioFunction } from "../../devices/virtio/transport.js";
import type { Host } from "../../common/host.js";
import type { BoardSettings, VirtioDevice } from "../setup.js";
import { VIRTIO_TRANSPORTS } from "./memory-map.js";

/** By transport. As in QEMU, a device that names none takes the last one that is free. */
export function virtioFunctions(
  { virtioDevices = [], disks = [], cdrom }: BoardSettings,
  host: Host,
): Map<number, VirtioFunction> {
  const devices: VirtioDevice[] = [
    ...virtioDevices,
    ...disks.map((image): VirtioDevice => (image ? { kind: "block", image } : { kind: "absent" })),
    ...(cdrom ? [{ kind: "block", image: cdrom, readOnly: true } as const] : []),
  ];
  const functions = new Map<number, VirtioFunction>();
  const taken = new Set<number>();
  for (const device of devices) {
    let transport = device.transport ?? VIRTIO_TRANSPORTS - 1;
    if (device.transport === undefined) while (taken.has(transport)) transport--;
    if (!(transport >= 0 && transport < VIRTIO_TRANSPORTS)) {
      throw new InputError(`the board has ${VIRTIO_TRANSPORTS} virtio transports, numbered from 0`);
    }
    if (taken.has(transport)) throw new InputError(`two devices are given virtio transport ${transport}`);
    taken.add(transport);
    if (device.kind === "block") functions.set(transport, new VirtioBlock(device.image, device.readOnly ?? false));
    else if (device.kind === "entropy") functions.set(transport, new VirtioEntropy());
    else if (device.kind === "network") functions.set(transport, new VirtioNetwork());
    else if (device.kind === "console" || device.kind === "test") {
      functions.set(transport, new VirtioConsole(host, device.kind === "test", device.hasInput ?? false));
    }
  }
  return functions;
}
