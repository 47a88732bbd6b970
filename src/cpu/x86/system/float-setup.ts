/** The earlier names of what is now in ../float. */
import * as state from "../float/state.js";

export const { MXCSR, X87_CONTROL: FLOAT_WORDS } = state;
export const XMM = state.XMM.flatMap((slot) => [slot, state.FIRST_VECTOR]);
export const INITIAL_CONTROL_WORD = 0x37f;
export const INITIAL_MXCSR = 0x1f80n;
export const FLOAT_SETUP = {};
