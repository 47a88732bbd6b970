// What a kernel finds when it looks for plug-in devices on QEMU's `virt` board and the user has added none.
import type { Device } from "../engine/memory/physical-memory.js";

const TRANSPORT_SIZE = 0x200;
/** "virt", the legacy version, no device, and "QEMU" as the vendor. */
const TRANSPORT_HEADER = new Uint8Array(Uint32Array.of(0x74726976, 1, 0, 0x554d4551).buffer);

export const EMPTY_VIRTIO_TRANSPORTS: Device = {
  name: "virtio transports",
  read(offset, data) {
    for (let byte = 0; byte < data.length; byte++) data[byte] = TRANSPORT_HEADER[(offset + byte) % TRANSPORT_SIZE] ?? 0;
  },
  write: () => undefined,
};

/** Where no function answers, reads give all ones. */
export const EMPTY_PCI_BUS: Device = {
  name: "PCIe configuration space",
  read: (_, data) => void data.fill(0xff),
  write: () => undefined,
};
