// ARM code by the AAPCS, and by the exception model of the ARMv7-A manual, B1.8.
import { InputError } from "../../common/errors.js";
import { DATA_ABORT, FIQ, IRQ, PREFETCH_ABORT, SUPERVISOR_CALL, UNDEFINED } from "../../cpu/arm/exception-kinds.js";
import { VECTORS } from "../../cpu/arm/exceptions.js";
import {
  bankedSlot,
  LR,
  MODE_IT,
  MODE_NAMES,
  MODE_THUMB,
  processorModeOf,
  savedStatusSlot,
  SP,
  withProcessorMode,
} from "../../cpu/arm/state.js";
import type { Core } from "../../engine/core.js";
import type { Slot } from "../../engine/state.js";
import type { CallingConvention, CodePlace, CodeView, DecodedInstruction, ExceptionEntry } from "../code-view.js";
import type { CpuView } from "../cpu-view.js";
import { bankedName, decodeEffects, modeOfStatus, savedStatusName, SCRATCH } from "./effects.js";

/** GCC's record in ARM code, the older APCS's, and Clang's. */
const FRAME_RECORDS = [
  { returnAddress: 0, previous: -4, callerStack: 4 },
  { returnAddress: -4, previous: -12, callerStack: 4 },
  { returnAddress: 4, previous: 0, callerStack: 8 },
];
const NUMBERS: Readonly<Record<string, number | undefined>> = { sl: 10, fp: 11, ip: 12, sp: SP, lr: LR };
/** In "DWARF for the Arm Architecture". */
const [FIRST_SINGLE, FIRST_DOUBLE] = [64, 256];

export class ArmCode implements CodeView {
  readonly longestInstruction = 4;
  readonly modeBitsOfPointer = 1;
  readonly programCounter = ["pc", "r15"];
  readonly decode: (bytes: Uint8Array, address: bigint, mode: number) => DecodedInstruction | undefined = decodeEffects;
  private slots: Map<string, Slot> | undefined;

  constructor(
    private readonly engine: Core,
    private readonly view: CpuView,
  ) {}

  convention(mode: number): CallingConvention {
    const name = (register: number): string => bankedName(processorModeOf(mode), register);
    const isThumb = (mode & MODE_THUMB) !== 0;
    return {
      pointerBytes: 4,
      stackPointer: name(SP),
      framePointer: name(isThumb ? 7 : 11),
      linkRegister: name(LR),
      scratch: SCRATCH.map(name),
      frameRecords: FRAME_RECORDS,
      callLengths: isThumb ? [4, 2] : [4],
      alignment: isThumb ? 2 : 4,
      fixedLength: isThumb ? undefined : 4,
    };
  }

  placeOf(pointer: bigint, mode: number): CodePlace {
    return { pc: pointer & ~1n, mode: (mode & ~(MODE_IT | MODE_THUMB)) | (pointer & 1n ? MODE_THUMB : 0) };
  }

  steadyMode(mode: number): number {
    return mode & ~MODE_IT;
  }

  stackAddress(offset: bigint): bigint {
    return offset;
  }

  exceptionEntries(): ExceptionEntry[] {
    const { words } = this.engine.state;
    return [DATA_ABORT, PREFETCH_ABORT, IRQ, SUPERVISOR_CALL, UNDEFINED, FIQ].map((exception) => ({
      name: exception.title,
      isTrap: exception === SUPERVISOR_CALL,
      pc: BigInt((words[VECTORS.base] + exception.offset) >>> 0),
      mode: withProcessorMode(words[VECTORS.mode], exception.mode),
      interrupted: (register) => {
        const linkName = bankedName(exception.mode, LR);
        const [link, status] = [register(linkName), register(savedStatusName(exception.mode))];
        const mode = status === undefined ? undefined : modeOfStatus(status, this.engine.mode);
        if (link === undefined || mode === undefined) return undefined;
        // Table B1-7.
        let offset = exception === DATA_ABORT ? 8n : exception === SUPERVISOR_CALL ? 0n : 4n;
        if (exception === UNDEFINED && mode & MODE_THUMB) offset = 2n;
        return { pc: BigInt.asUintN(32, link - offset) & ~1n, mode, registers: new Map([[linkName, undefined]]) };
      },
    }));
  }

  read(register: string): bigint | undefined {
    const slot = (this.slots ??= slotsByName()).get(register);
    if (slot !== undefined) return this.engine.state.read(slot);
    try {
      const number = Number(register.slice(1));
      const double = this.view.readRegister(register.startsWith("s") ? `d${number >> 1}` : register);
      return register.startsWith("s") ? BigInt.asUintN(32, double >> BigInt(32 * (number & 1))) : double;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  write(register: string, value: bigint): void {
    const slot = (this.slots ??= slotsByName()).get(register);
    if (slot === undefined) this.view.writeRegister(register, value);
    else this.engine.state.write(slot, value);
  }

  registerNamed(name: string, mode: number): string | undefined {
    const number = /^r(\d|1[0-4])$/.test(name) ? Number(name.slice(1)) : Object.hasOwn(NUMBERS, name) && NUMBERS[name];
    return typeof number === "number" ? bankedName(processorModeOf(mode), number) : undefined;
  }

  dwarfRegister(number: number, mode: number): { name: string; bytes: number } | undefined {
    if (number >= 0 && number <= LR) return { name: bankedName(processorModeOf(mode), number), bytes: 4 };
    if (number >= FIRST_SINGLE && number < FIRST_SINGLE + 32) return { name: `s${number - FIRST_SINGLE}`, bytes: 4 };
    if (number >= FIRST_DOUBLE && number < FIRST_DOUBLE + 32) return { name: `d${number - FIRST_DOUBLE}`, bytes: 8 };
    return undefined;
  }
}

function slotsByName(): Map<string, Slot> {
  const slots = new Map<string, Slot>();
  for (const mode of Object.keys(MODE_NAMES).map(Number)) {
    for (let register = 0; register <= LR; register++)
      slots.set(bankedName(mode, register), bankedSlot(mode, register));
    slots.set(savedStatusName(mode), savedStatusSlot(mode));
  }
  return slots;
}
