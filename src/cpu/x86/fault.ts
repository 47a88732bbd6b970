import { GuestFault } from "../../engine/contracts.js";

export const enum Vector {
  DivideError = 0,
  BoundRange = 5,
  InvalidOpcode = 6,
  StackFault = 12,
  GeneralProtection = 13,
  PageFault = 14,
}

/** An exception, with its cause in words. */
export class X86Fault extends GuestFault {
  readonly name = "exception";

  constructor(
    readonly vector: number,
    readonly errorCode: number,
    readonly reason: string,
  ) {
    super();
  }
}
