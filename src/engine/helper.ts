/** A JavaScript function that translated code can call. */
export type Helper = number & { readonly helper: unique symbol };

type Implementation<Cpu> = (cpu: Cpu, a: number, b: number, c: number) => unknown;

export const HELPERS: Implementation<never>[] = [];

/**
 * Defines a helper, at module level. It gets the engine's Processor and three signed words, and may return a word.
 * While it runs, the state slots, `engine.pc` (the instruction's own address), `engine.mode` and `engine.instructions`
 * are exact. It may change slots, access memory, and throw a GuestFault or an UnsupportedError. If it may change pc, the
 * mode, a mapping or code, or calls `attend`, `sleep` or `stop` or sets a timer, the instruction must end with
 * `ir.resume()` or `ir.resumeAfter()`.
 */
export function defineHelper<Cpu>(implementation: Implementation<Cpu>): Helper {
  return (HELPERS.push(implementation) - 1) as Helper;
}
