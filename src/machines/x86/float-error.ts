/** How a PC reports an x87 exception while CR0.NE is clear: Intel SDM, volume 1, appendix D.2.1. */
import { pendingExceptions, X87_IGNORES_ERROR } from "../../cpu/x86/float/state.js";
import type { Motherboard } from "./peripherals.js";

const FLOAT_ERROR_LINE = 13;
const CLEAR_PORT = 0xf0;

/** Gives the function that asserts FERR#, which latches IRQ 13. A write to the port clears that, and asserts IGNNE#. */
export function addFloatErrorLatch({ engine, ports, interrupts }: Motherboard): () => void {
  const { words } = engine.state;
  const drive = interrupts.attach(() => 0);
  const write = (): void => {
    drive(0);
    words[X87_IGNORES_ERROR] = pendingExceptions(words);
  };
  ports.add({ read: () => 0xff, write }, [CLEAR_PORT, 1]);
  return () => drive(1 << FLOAT_ERROR_LINE);
}
