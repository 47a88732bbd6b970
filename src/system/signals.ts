/** The signals that ask a process to end. */
export const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];

/** Makes a signal that would kill the process wait until the present task is done. */
export function postponeSignals(): void {
  for (const signal of SIGNALS.filter((each) => process.listenerCount(each) === 0)) {
    const raise = (): void => {
      if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
    };
    process.once(signal, raise);
    // A whole turn of the event loop, which delivers signals, lies between the two.
    setImmediate(() => setImmediate(() => process.off(signal, raise)));
  }
}
