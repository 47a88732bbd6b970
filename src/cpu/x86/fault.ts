import { GuestFault } from "../../engine/contracts.js";

export const enum Vector {
  DivideError = 0,
  Debug = 1,
  NonMaskable = 2,
  Breakpoint = 3,
  Overflow = 4,
  BoundRange = 5,
  InvalidOpcode = 6,
  DeviceNotAvailable = 7,
  DoubleFault = 8,
  InvalidTss = 10,
  NotPresent = 11,
  StackFault = 12,
  GeneralProtection = 13,
  PageFault = 14,
  FloatingPoint = 16,
  AlignmentCheck = 17,
  SimdFloatingPoint = 19,
}

const NO_DETAILS: readonly string[] = [];

/** An exception, with its cause in words. */
export class X86Fault extends GuestFault {
  readonly name = "exception";

  constructor(
    readonly vector: number,
    readonly errorCode: number,
    readonly reason: string,
    /** The descriptor or the table walk at fault, in lines. */
    readonly details: readonly string[] = NO_DETAILS,
  ) {
    super();
  }
}
