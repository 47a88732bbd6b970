/** IRQ 1 and INT 16h: from the scan codes of a US keyboard to the buffer of keys in the data area. */
import { type BiosCall, type Functions, Next, type Pc } from "./call.js";
import { isHooked } from "./clock.js";
import { KEYBOARD_VECTOR, TIMER_VECTOR, USER_TICK_VECTOR } from "./rom.js";
import { Bda, Variable, Variables } from "./variables.js";

const DATA_AREA = 0x400;
const PIC_MASK_PORT = 0x21;
const [RELEASED, EXTENDED] = [0x80, 0xe0];
/** In Bda.KeyboardMode. */
const AFTER_EXTENDED = 2;
/** So many polls in a row take no time. */
const GLANCES = 32;
/** In nanoseconds. Boot menus count their seconds down in a loop that polls, which would otherwise run for long. */
const POLL_TIME = 2_000_000;

/** In instructions. */
const RECENT = 5000;

const enum Shift {
  Right = 1,
  Left = 2,
  Control = 4,
  Alt = 8,
  NumLock = 0x20,
  CapsLock = 0x40,
}

const HELD: Readonly<Record<number, Shift | undefined>> = {
  0x36: Shift.Right,
  0x2a: Shift.Left,
  0x1d: Shift.Control,
  0x38: Shift.Alt,
};
const TOGGLED: Readonly<Record<number, number | undefined>> = { 0x46: 0x10, 0x45: Shift.NumLock, 0x3a: Shift.CapsLock };

/** The characters of scan codes 0 to 39h. */
const PLAIN = "\0\x1b1234567890-=\b\tqwertyuiop[]\r\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ";
const SHIFTED = '\0\x1b!@#$%^&*()_+\b\0QWERTYUIOP{}\r\0ASDFGHJKL:"~\0|ZXCVBNM<>?\0*\0 ';
const [F1, F10, F11, KEYPAD] = [0x3b, 0x44, 0x57, 0x47];
const KEYPAD_DIGITS = "789-456+1230.";
/** With Ctrl, besides the letters and the brackets. */
const CONTROLS: Readonly<Record<string, number | undefined>> = {
  "\r": 10,
  "\b": 127,
  " ": 32,
  "\x1b": 27,
  6: 30,
  "-": 31,
};

/** A key as INT 16h gives it: the scan code, and below it the character. */
function keyOf(code: number, isExtended: boolean, flags: number): number {
  const isShifted = (flags & (Shift.Left | Shift.Right)) !== 0;
  const level = flags & Shift.Alt ? 3 : flags & Shift.Control ? 2 : Number(isShifted);
  if (code >= F1 && code <= F10) return (code + [0, 0x19, 0x23, 0x2d][level]) << 8;
  if (code >= F11) return code <= F11 + 1 ? (code - F11 + 0x85 + 2 * level) << 8 : 0;
  if (code >= KEYPAD) {
    const digit = KEYPAD_DIGITS[code - KEYPAD] ?? "\0";
    const types = "+-".includes(digit) || isShifted !== ((flags & Shift.NumLock) !== 0);
    return (code << 8) | (isExtended ? EXTENDED : types ? digit.charCodeAt(0) : 0);
  }
  const plain = PLAIN[code] ?? "\0";
  if (plain === "\0") return 0;
  if (flags & Shift.Alt) return (code >= 2 && code <= 13 ? code + 0x76 : code) << 8;
  if (flags & Shift.Control) {
    const control = /[a-z[\]\\]/.test(plain) ? plain.charCodeAt(0) & 31 : CONTROLS[plain];
    return control === undefined ? 0 : (code << 8) | control;
  }
  const isCapital = /[a-z]/.test(plain) && (flags & Shift.CapsLock) !== 0;
  return (code << 8) | (isShifted !== isCapital ? SHIFTED : PLAIN).charCodeAt(code);
}

function after(call: BiosCall, position: number): number {
  return position + 2 < call.word(Bda.KeyBufferEnd) ? position + 2 : call.word(Bda.KeyBufferStart);
}

/** False if the buffer is full. */
function store(call: BiosCall, key: number): boolean {
  const tail = call.word(Bda.KeyTail);
  if (after(call, tail) === call.word(Bda.KeyHead)) return false;
  call.setWord(DATA_AREA + tail, key);
  call.setWord(Bda.KeyTail, after(call, tail));
  return true;
}

/** The scan code is in AL. */
export function keyPressed(call: BiosCall): void {
  const [mode, flags] = [call.byte(Bda.KeyboardMode), call.byte(Bda.ShiftFlags)];
  call.setByte(Bda.KeyboardMode, call.al === EXTENDED ? mode | AFTER_EXTENDED : mode & ~AFTER_EXTENDED);
  const [code, isDown] = [call.al & ~RELEASED, call.al < RELEASED];
  const [held, toggled] = [HELD[code], TOGGLED[code]];
  if (held) return call.setByte(Bda.ShiftFlags, isDown ? flags | held : flags & ~held);
  if (!isDown) return;
  if (toggled) return call.setByte(Bda.ShiftFlags, flags ^ toggled);
  const key = keyOf(code, (mode & AFTER_EXTENDED) !== 0, flags);
  if (key !== 0) store(call, key);
}

/** Puts the next key in AX, if there is one. The functions of the 84-key keyboard do not tell the two keypads apart. */
function peek(call: BiosCall): boolean {
  const head = call.word(Bda.KeyHead);
  if (head === call.word(Bda.KeyTail)) {
    call.variables.set(Variable.LastEmptyPoll, call.pc.core.engine.instructions);
    return false;
  }
  const key = call.word(DATA_AREA + head);
  call.ax = call.ah < 0x10 && (key & 0xff) === EXTENDED && key > 0xff ? key & 0xff00 : key;
  call.variables.set(Variable.EmptyPolls, 0);
  return true;
}

function readKey(call: BiosCall): void {
  if (peek(call)) return call.setWord(Bda.KeyHead, after(call, call.word(Bda.KeyHead)));
  call.next = Next.Sleep;
  call.variables.set(Variable.EmptyPolls, GLANCES);
  // If the ticks reach no code of the guest's, only a key can end the wait. Without them the machine can tell so.
  const mask = call.input(PIC_MASK_PORT);
  if (mask & 1 || isHooked(call, TIMER_VECTOR, KEYBOARD_VECTOR, USER_TICK_VECTOR)) return;
  call.output(PIC_MASK_PORT, mask | 1);
  call.variables.set(Variable.TimerHeld, 1);
}

export function releaseTimer(call: BiosCall): void {
  if (call.variables.get(Variable.TimerHeld) === 0) return;
  call.variables.set(Variable.TimerHeld, 0);
  call.output(PIC_MASK_PORT, call.input(PIC_MASK_PORT) & ~1);
}

function checkKey(call: BiosCall): void {
  const hasKey = peek(call);
  call.setZero(!hasKey);
  if (hasKey) return;
  const polls = call.variables.get(Variable.EmptyPolls);
  if (polls < GLANCES) return call.variables.set(Variable.EmptyPolls, polls + 1);
  call.spend(POLL_TIME);
}

/** Whether the guest was last seen asking for a key, as a boot menu with no time-out does for ever. */
export function awaitsKey({ core: { firmware, engine } }: Pc): boolean {
  const variables = new Variables(engine.memory);
  const since = (engine.instructions - variables.get(Variable.LastEmptyPoll)) >>> 0;
  return firmware !== undefined && variables.get(Variable.EmptyPolls) === GLANCES && since < RECENT;
}

const FUNCTIONS: Functions = {
  0x00: readKey,
  0x01: checkKey,
  0x02: (call) => (call.al = call.byte(Bda.ShiftFlags)),
  0x03: () => undefined, // the rate of repeating: no key is ever held down
  0x05: (call) => (call.al = store(call, call.cx) ? 0 : 1),
  0x09: (call) => (call.al = 0x30), // functions 0Ah and 10h to 12h are there
  0x0a: (call) => (call.bx = 0x41ab),
  0x10: readKey,
  0x11: checkKey,
  0x12(call) {
    call.al = call.byte(Bda.ShiftFlags);
    call.ah = (call.al >> 2) & 3;
  },
  // DOS probes for the functions of other keyboards with these, and takes an unchanged AH for a no.
  0x6f: () => undefined,
  0x92: (call) => (call.ah = 0x80),
  0xa2: () => undefined,
};

export function keyboardService(call: BiosCall): void {
  (FUNCTIONS[call.ah] ?? call.lacks())(call);
}
