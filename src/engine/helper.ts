/** A JavaScript function that translated code can call. */
export type Helper = number & { readonly helper: unique symbol };

type Implementation<Cpu> = (cpu: Cpu, a: number, b: number, c: number) => unknown;

/** What a helper does, as far as a wait loop may have it. */
export const enum Role {
  Other,
  /** It reads and writes slots and nothing else. It may throw. */
  Pure,
  /**
   * It gives a word from the device, port or counter that its first argument names, and changes no slot. Its
   * instruction must end with `ir.resumeAfter()` or `ir.resumeIfAttended()`.
   */
  Input,
  /** It writes to a device, and changes no slot. */
  Output,
  /** It waits for an interrupt. */
  Sleep,
  /** The guest cannot tell whether it was called. */
  Hint,
}

export const HELPERS: Implementation<never>[] = [];
export const HELPER_ROLES: Role[] = [];

/**
 * Defines a helper, at module level. It gets the engine's Processor and three signed words, and may return a word.
 * While it runs, the state slots, `engine.pc` (the instruction's own address), `engine.mode` and `engine.instructions`
 * are exact. It may change slots, access memory, and throw a GuestFault or an UnsupportedError. If it may change pc, the
 * mode, a mapping or code, or calls `attend`, `sleep` or `stop` or sets a timer, the instruction must end with
 * `ir.resume()` or `ir.resumeAfter()`.
 */
export function defineHelper<Cpu>(implementation: Implementation<Cpu>, role = Role.Other): Helper {
  HELPER_ROLES.push(role);
  return (HELPERS.push(implementation) - 1) as Helper;
}
