// Where a variable is in one activation of its function (DWARF 5, 2.6 and 3.4).
import { littleEndianValue } from "../../common/bytes.js";
import { InputError } from "../../common/errors.js";
import { Attribute, Tag } from "../../image/dwarf/constants.js";
import { evaluate, type ExpressionContext, locate, type Piece, type Place } from "../../image/dwarf/expression.js";
import { fromRegister } from "../../image/dwarf/floats.js";
import { expressionAt } from "../../image/dwarf/lists.js";
import type { Entry } from "../../image/dwarf/unit.js";
import type { DebugPlace } from "../../image/names.js";
import type { Load } from "../../machines/code-view.js";
import { peekValue } from "../../machines/peek.js";
import { frameAddress } from "../../machines/unwind/call-frame-information.js";
import { addressWithin, type Frame, registerOf } from "../../machines/unwind/frame.js";
import type { Emulator } from "../emulator.js";
import { inMemory, withBits } from "./memory.js";
import { mayTailCallItself, onlyTailCall } from "./tail-calls.js";
import type { Storage } from "./value.js";

/** How many callers back an argument's value on entry is followed. */
const DEEPEST_ENTRY_VALUE = 8;
const ABSENT: Storage = { read: () => undefined };

/** A frame of the stack, as its DWARF describes it. */
export class Activation {
  readonly debug: DebugPlace | undefined;
  /** The function, then each block and inlined call that the frame is in, outermost first. */
  readonly scopes: readonly Entry[];

  constructor(
    private readonly emulator: Emulator,
    readonly frame: Frame,
    private readonly findCaller: () => Activation | undefined,
  ) {
    this.debug = emulator.names.debugInfoAt(addressWithin(frame));
    this.scopes = this.debug?.info.scopesAt(this.debug.address) ?? [];
  }

  /** A variable outside any function has a `relocate` of its own. */
  storageOf(variable: Entry, relocate = this.debug?.relocate): Storage {
    const constant = variable.holderOf(Attribute.ConstantValue)?.value(Attribute.ConstantValue);
    if (constant !== undefined) {
      const bytes = typeof constant === "string" ? new TextEncoder().encode(constant) : constant;
      return this.inPlace({
        kind: "value",
        value: bytes instanceof Uint8Array ? littleEndianValue(bytes.subarray(0, 4096)) : BigInt(bytes),
      });
    }
    const holder = variable.holderOf(Attribute.Location);
    const expression = holder && expressionAt(holder, Attribute.Location, this.debug?.address ?? -1n);
    const pieces = expression && locate(expression, { ...this.contextFor(holder, 0), relocate });
    if (!pieces) return ABSENT;
    return pieces[0].bits === undefined ? this.inPlace(pieces[0].place) : this.inPieces(pieces);
  }

  /** By the name that the CPU's `code` view has for it. */
  inRegister(name: string): Storage {
    const { cpu } = this.emulator.board;
    const read = (): bigint | undefined => registerOf(cpu.code, this.frame, name);
    return {
      read(bitOffset, bits) {
        const whole = read();
        return whole === undefined ? undefined : BigInt.asUintN(bits, whole >> BigInt(bitOffset));
      },
      writer: (bitOffset, bits, value) => {
        if (this.frame.kind !== "current") throw new InputError("a register can be set only in the innermost frame");
        const whole = withBits(read() ?? 0n, bitOffset, bits, value);
        return () => cpu.code.write(name, whole);
      },
    };
  }

  /** A value that is wider than its register goes on in the next, as a double does in ARM's single registers. */
  private registerBits(number: number, size = 0): bigint | undefined {
    const { code } = this.emulator.board.cpu;
    const register = code.dwarfRegister(number, this.frame.mode);
    const bits = register && registerOf(code, this.frame, register.name);
    if (!register || bits === undefined) return undefined;
    if (size <= register.bytes || register.bytes > 8) return fromRegister(bits, register.bytes, size);
    const rest = this.registerBits(number + 1, size - register.bytes);
    return rest === undefined ? undefined : bits | (rest << BigInt(8 * register.bytes));
  }

  private inPlace(place: Place): Storage {
    if (place.kind === "memory") return inMemory(this.emulator, place.address);
    if (place.kind === "value")
      return { read: (bitOffset, bits) => BigInt.asUintN(bits, place.value >> BigInt(bitOffset)) };
    if (place.kind !== "register") return ABSENT;
    const register = this.emulator.board.cpu.code.dwarfRegister(place.register, this.frame.mode);
    const read: Storage["read"] = (bitOffset, bits) => {
      const whole = this.registerBits(place.register, Math.ceil((bitOffset + bits) / 8));
      return whole === undefined ? undefined : BigInt.asUintN(bits, whole >> BigInt(bitOffset));
    };
    return register ? { ...this.inRegister(register.name), read } : ABSENT;
  }

  private inPieces(pieces: readonly Piece[]): Storage {
    const read: Storage["read"] = (wanted, count) => {
      let [value, done, start] = [0n, 0, 0];
      for (const { place, bits = 0, bitOffset = 0 } of pieces) {
        const skipped = wanted + done - start;
        const taken = Math.min(count - done, bits - skipped);
        start += bits;
        if (skipped < 0 || taken <= 0) continue;
        const part = Number.isSafeInteger(bitOffset + skipped)
          ? this.inPlace(place).read(bitOffset + skipped, taken)
          : undefined;
        if (part === undefined) return undefined;
        value |= part << BigInt(done);
        done += taken;
      }
      return done === count ? value : undefined;
    };
    return { read };
  }

  private contextFor({ unit }: Entry, depth: number): ExpressionContext {
    const { frame, debug, scopes } = this;
    const { board, names } = this.emulator;
    const { code } = board.cpu;
    const load: Load = (address, size) => peekValue(board, address, size);
    const context: ExpressionContext = {
      unit,
      addressSize: unit.addressSize,
      load,
      relocate: debug?.relocate,
      register: (number, floatSize) => this.registerBits(number, floatSize),
      frameAddress: () => frameAddress({ code, names, loadStack: load }, frame) ?? this.callersStack(),
      frameBase() {
        const expression = debug && scopes.length > 0 && expressionAt(scopes[0], Attribute.FrameBase, debug.address);
        return expression ? evaluate(expression, { ...context, frameBase: undefined }) : undefined;
      },
      entryValue: (register) => this.argument(depth, (parameter) => isInRegister(parameter, register, context)),
      removedParameter: (offset) =>
        this.argument(depth, (parameter) => parameter.origin?.offset === unit.offset + offset),
    };
    return context;
  }

  /** Kernels often discard their call frame information. The canonical frame address is the caller's stack pointer. */
  private callersStack(): bigint | undefined {
    const { code } = this.emulator.board.cpu;
    const caller = this.findCaller()?.frame;
    return caller?.kind === "caller" ? registerOf(code, caller, code.convention(caller.mode).stackPointer) : undefined;
  }

  /** What the caller says that it passed. */
  private argument(depth: number, isWanted: (parameter: Entry) => boolean): bigint | undefined {
    const caller = depth < DEEPEST_ENTRY_VALUE ? this.findCaller() : undefined;
    const site = caller?.callSite();
    if (!caller || !site || this.scopes.length === 0 || mayTailCallItself(this.emulator.names, this.scopes[0]))
      return undefined;
    const context = caller.contextFor(site, depth + 1);
    const computed = site.block(Attribute.CallTarget) ?? site.block(Attribute.GnuCallSiteTarget);
    const pointer = computed && evaluate(computed, context);
    const { code } = this.emulator.board.cpu;
    const target =
      caller.frame.call?.target ?? (pointer === undefined ? undefined : code.placeOf(pointer, this.frame.mode));
    const { names } = this.emulator;
    if (!target) return undefined;
    if (target.pc === names.functionAt(addressWithin(this.frame))?.address) return passed(site, isWanted, context);
    // Of a function that left by a tail call, nothing is known but what it was passed itself.
    const tailCall = onlyTailCall(names, target.pc, this.scopes[0]);
    const entryValue = (register: number): bigint | undefined =>
      passed(site, (parameter) => isInRegister(parameter, register, context), context);
    const { load, relocate, addressSize } = context;
    return (
      tailCall &&
      passed(tailCall, isWanted, {
        unit: tailCall.unit,
        addressSize,
        load,
        relocate,
        entryValue,
        register: () => undefined,
      })
    );
  }

  private callSite(): Entry | undefined {
    if (this.frame.kind !== "caller" || !this.debug) return undefined;
    const returnAddress = this.debug.address + 1n;
    return this.scopes
      .flatMap(({ children }) => children)
      .find((entry) => {
        if (entry.tag === Tag.GnuCallSite) return entry.address(Attribute.LowPc) === returnAddress;
        return entry.tag === Tag.CallSite && entry.address(Attribute.CallReturnPc) === returnAddress;
      });
  }
}

function passed(site: Entry, isWanted: (parameter: Entry) => boolean, context: ExpressionContext): bigint | undefined {
  const parameter = site.children.find(isWanted);
  const expression = parameter?.block(Attribute.CallValue) ?? parameter?.block(Attribute.GnuCallSiteValue);
  return expression && evaluate(expression, context);
}

function isInRegister(parameter: Entry, register: number, { addressSize }: ExpressionContext): boolean {
  const expression = parameter.block(Attribute.Location);
  const place =
    expression && locate(expression, { addressSize, register: () => undefined, load: () => undefined })?.[0].place;
  return place?.kind === "register" && place.register === register;
}
