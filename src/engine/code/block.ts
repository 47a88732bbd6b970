/** Instructions that are entered only at the first, translated for one physical address and mode. */
export interface Block {
  readonly host: number;
  readonly mode: number;
  readonly instructions: number;
  readonly bytes: number;
  /** Where its last bytes lie, if its one instruction runs into another page; else 0. */
  readonly continuation: number;
  /** Its virtual address when it was translated, or last turned hot. */
  pc: number;
  /** The keys of the places in its frame that it branches to. */
  readonly successors: readonly number[];
  /** The address of its bytecode. */
  readonly record: number;
  /** Where the interpreter notes the targets of its computed jump or call; 0 if it has none. */
  readonly profile: number;
  /** Whether that is a jump. */
  readonly jumps: boolean;
  /** The function-table index of the region that starts with it, or the interpreter's. */
  code: number;
  /** Whether its count of runs has been started again. */
  wasHot: boolean;
  /** False once its bytes have changed. */
  valid: boolean;
}

/** Few mode words are ever met, so numbering them keeps keys small, and those are far quicker to look up. */
const modeNumbers = new Map<number, number>();
let [lastMode, lastNumber] = [0, -1];

/** Names a block within its frame. */
export function blockKey(offset: number, mode: number): number {
  if (mode !== lastMode || lastNumber < 0) {
    if (!modeNumbers.has(mode | 0)) modeNumbers.set(mode | 0, modeNumbers.size);
    lastMode = mode;
    lastNumber = modeNumbers.get(mode | 0) as number;
  }
  return lastNumber * 4096 + offset;
}
