/** The memory map that a case sees, and the records in which harness.s takes its start and gives its outcome. */

export const PAGE = 4096;
/** Two read-only pages of UDF. A case's code lies around the boundary between them. */
export const CODE_PAGES = 0x1000_2000;
export const CODE_BYTES = 128;
export const CODE = CODE_PAGES + PAGE - CODE_BYTES / 2;
/** A page that all may write, one that only PL1 may write, and one that only PL1 may read. Nothing is next to them. */
export const DATA = 0x1000_8000;
export const DATA_PAGES = 3;

const numbered = (from: number, to: number, suffix = ""): string[] =>
  Array.from({ length: to - from + 1 }, (_, index) => `r${from + index}${suffix}`);

const bank = (mode: string): string[] => [`spsr_${mode}`, ...numbered(mode === "fiq" ? 8 : 13, 14, `_${mode}`)];

export const CORE_REGISTERS = [...numbered(0, 14), ...["fiq", "irq", "svc", "und", "abt"].flatMap(bank)];
const STATE = [
  ...CORE_REGISTERS,
  ...Array.from({ length: 64 }, (_, index) => (index < 32 ? `s${index}` : `d${index >> 1}[${index & 1}]`)),
  ...["fpscr", "fpexc", "tpidrurw"],
];

/** A case is entered by a return from Abort mode, so `r14_abt` and `spsr_abt` are its PC and its CPSR. */
export const START_FIELDS = [...STATE, "cpacr", "alignment", "code"];
export const OUTCOME_FIELDS = [
  ...STATE,
  ...["vector", "dfsr", "dfar", "ifsr", "ifar", "hash of stores", "last word stored to", "its value"],
];
export const RECORD_WORDS = START_FIELDS.indexOf("code") + CODE_BYTES / 4 + 8;

const positions = (fields: string[]): Record<string, number> =>
  Object.fromEntries(fields.map((name, index) => [name, index]));

/** The position of each field. */
export const START = positions(START_FIELDS);
export const OUTCOME = positions(OUTCOME_FIELDS);

export const enum Vector {
  Undefined = 4,
  SupervisorCall = 8,
  PrefetchAbort = 12,
  DataAbort = 16,
}
