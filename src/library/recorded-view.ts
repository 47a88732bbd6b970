import type { Recording } from "../machines/replay/recording.js";
import type { Address } from "./address.js";
import { MemoryView } from "./memory.js";

/** A view whose writes the recording hears of, since a replay would not make them. */
export function recordedView(recording: Recording, ...rest: ConstructorParameters<typeof MemoryView>): MemoryView {
  return new (class extends MemoryView {
    override write(address: Address, bytes: Uint8Array): void {
      recording.interrupt();
      super.write(address, bytes);
    }
  })(...rest);
}
