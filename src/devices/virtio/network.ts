// The network device (Virtual I/O Device, version 1.2, section 5.1).
import type { VirtioFunction } from "./transport.js";

const [MAC_ADDRESS, STATUS] = [1 << 5, 1 << 16];
const LINK_UP = 1;
const RECEIVE_QUEUE = 0;

/** A card that is alone on its network, as QEMU's is with no `-netdev`: it sends to nobody, and nothing arrives. */
export class VirtioNetwork implements VirtioFunction {
  readonly name = "virtio network device";
  readonly id = 1;
  readonly queues = 2;
  readonly latency = 20_000;
  readonly features = MAC_ADDRESS | STATUS;
  /** QEMU's default address, and the status. */
  readonly configuration = Uint8Array.of(0x52, 0x54, 0x00, 0x12, 0x34, 0x56, LINK_UP, 0);

  handle(queue: number): number | undefined {
    return queue === RECEIVE_QUEUE ? undefined : 0;
  }
}
