// Shares the terminal out among the panes.
import { basename } from "node:path";
import { counted, grouped } from "../../report/style.js";
import { codeRows, sourceRows } from "../views/listings.js";
import { type Controller, type Tab, TABS } from "./controller.js";
import { mmuRegisterLines, registerGrid, tabLines } from "./panes.js";
import { inverse, padded, unpainted, widthOf } from "./text.js";

export interface Pane {
  readonly title: string;
  /** At the right end of the title's rule. */
  readonly remark?: string;
  readonly width: number;
  readonly lines: readonly string[];
}

/** Panes side by side, with a column between them. The height includes their titles. */
export interface Band {
  readonly height: number;
  readonly panes: readonly Pane[];
}

export interface Layout {
  readonly columns: number;
  readonly header: string;
  readonly bands: readonly Band[];
  readonly message: string;
  readonly footer: string;
}

const LARGE = { columns: 132, rows: 36 };
/** The columns that the tabs' names take, with their rule and a remark. */
const WHOLE_TAB_BAR = 88;
/** The header, the message and the footer. */
const FIXED_ROWS = 3;
/** What a long finding leaves of the code. */
const LEAST_CODE_ROWS = 4;
/** As many as fit are shown, and the last three always. */
const HINTS = [
  "s step",
  "n over",
  "c continue",
  "b break",
  "S back",
  "o origin",
  "C continue back",
  "f finish",
  "w walk",
  "m memory",
  "v source",
  "z zoom",
  "t type",
  ": command",
  "? help",
  "q quit",
];

function header({ session, context: { paint } }: Controller, columns: number): string {
  const { emulator, position, sightings, isRunning } = session;
  const behind = position.end - position.steps;
  const state = isRunning ? "running in" : emulator.stop ? "ended at" : "at";
  const { symbol, source, pc } = emulator.locate(emulator.pc);
  const place = `${state} ${symbol ?? `VA ${pc}`}${source && columns >= 100 ? ` ${source}` : ""}`;
  const left = ` ${basename(emulator.image?.name ?? "firmware")}  ${emulator.name}  ${place}`;
  const right = [
    sightings.length > 0 && counted(sightings.length, "finding"),
    counted(emulator.instructions, "instruction") + (behind > 0 ? ` (${grouped(behind)} back)` : ""),
  ];
  const counts = `  ${right.filter(Boolean).join("  ")} `;
  return inverse(
    padded(paint("plain", left).slice(0, Math.max(0, columns - counts.length)), columns - counts.length) + counts,
  );
}

function footer({ mode, editor, session, context: { paint } }: Controller, columns: number): string {
  if (mode === "command") {
    const { text, cursor } = editor;
    return `:${text.slice(Math.max(0, cursor + 3 - columns), cursor)}${inverse(text.charAt(cursor) || " ")}${text.slice(cursor + 1)}`;
  }
  if (mode === "console") return `Keys go to the guest.  ${paint("label", "Esc")} leaves the console`;
  const hints = session.isRunning ? ["Ctrl-C interrupt", "t type at the guest", "q quit"] : [...HINTS];
  while (hints.length > 3 && hints.join("  ").length > columns) hints.splice(-4, 1);
  return hints.map((hint) => hint.replace(/^\S+/, (key) => paint("label", key))).join("  ");
}

/** At 80 columns the longer names of the other tabs are cut, to leave room for the count of hidden lines. */
function tabBar({ tab, context: { paint } }: Controller, isTight: boolean): string {
  if (tab === "help") return `${inverse("help")} j and k scroll, ? closes`;
  return TABS.map((name, index) => {
    const key = String((index + 1) % 10);
    if (name === tab) return inverse(`${key} ${name}`);
    return `${paint("label", key)} ${isTight && name.length > 5 ? name.slice(0, name === "memory" ? 3 : 4) : name}`;
  }).join(" ");
}

/** A window on a tab's lines. The console and the log keep to their ends. */
function tabPane(screen: Controller, tab: Tab, width: number, rows: number, isChosen: boolean): Pane {
  const titled = (isTight: boolean): string => (isChosen ? tabBar(screen, isTight) : screen.context.paint("bold", tab));
  let lines = tabLines(screen, tab, width, rows, isChosen ? screen.scroll : 0);
  if (tab === "memory") return { title: titled(false), width, lines };
  if (tab === "findings" && lines.length > rows) lines = lines.filter(Boolean);
  const last = Math.max(0, lines.length - rows);
  const home = tab === "console" || tab === "log" ? last : 0;
  const first = Math.max(0, Math.min(last, home + (isChosen ? screen.scroll : 0)));
  if (isChosen) screen.scroll = first - home;
  const remark = first < last ? `↓${last - first}` : first > 0 ? `↑${first}` : "";
  return {
    title: titled(remark !== "" && width < WHOLE_TAB_BAR),
    remark,
    width,
    lines: lines.slice(first, first + rows),
  };
}

function codePane(screen: Controller, isSource: boolean, width: number, rows: number): Pane {
  const { context, codeAddress } = screen;
  const { paint, emulator } = context;
  const position = isSource ? screen.sourcePosition : undefined;
  if (position)
    return { title: paint("bold", basename(position.file)), width, lines: sourceRows(context, position, rows, width) };
  const { symbol = "code", source = "" } = emulator.locate(codeAddress);
  const title = `${paint("bold", symbol.replace(/\+0x\w+$/, ""))} ${paint("dim", source)}`.trimEnd();
  return { title, width, lines: codeRows(context, codeAddress, rows, width) };
}

function small(screen: Controller, columns: number, rows: number): Band[] {
  const { context, tab } = screen;
  const grid = registerGrid(context, 2, true);
  const width = Math.min(Math.max(28, ...grid.slice(0, -1).map(widthOf)), columns >> 1);
  let top = Math.min(Math.max(grid.length + 1, Math.floor(rows * 0.45)), rows - 4);
  if (tab === "findings" || tab === "help") {
    const wanted = tabLines(screen, tab, columns, rows, 0).filter((line) => unpainted(line) !== "").length + 1;
    top = Math.min(top, Math.max(LEAST_CODE_ROWS, rows - wanted));
  }
  const registers = {
    title: context.paint("bold", "registers"),
    width,
    lines: [...grid, "", ...mmuRegisterLines(context)],
  };
  return [
    { height: top, panes: [codePane(screen, screen.showsSource, columns - width - 1, top - 1), registers] },
    { height: rows - top, panes: [tabPane(screen, tab, columns, rows - top - 1, true)] },
  ];
}

function large(screen: Controller, columns: number, rows: number): Band[] {
  const { context, tab } = screen;
  const [top, bottom] = [Math.floor(rows * 0.38), Math.floor(rows * 0.22)];
  const middle = rows - top - bottom;
  const side = Math.max(52, Math.floor(columns * 0.36));
  const main = columns - side - 1;
  const grid = registerGrid(context, context.inspector.addressBits === 32 ? 4 : 2, false);
  const registers = {
    title: context.paint("bold", "registers"),
    width: side,
    lines: [...grid, "", ...mmuRegisterLines(context)],
  };
  const chosen = Math.max(80, Math.floor(columns * 0.55));
  const half = main >> 1;
  const code = screen.sourcePosition
    ? [codePane(screen, true, half, top - 1), codePane(screen, false, main - half - 1, top - 1)]
    : [codePane(screen, false, main, top - 1)];
  const fixed = (name: Tab, spare: Tab, width: number, height: number): Pane =>
    tabPane(screen, name === tab ? spare : name, width, height - 1, false);
  return [
    { height: top, panes: [...code, registers] },
    {
      height: middle,
      panes: [tabPane(screen, tab, chosen, middle - 1, true), fixed("mmu", "findings", columns - chosen - 1, middle)],
    },
    {
      height: bottom,
      panes: [
        fixed("console", "log", half, bottom),
        fixed(screen.showsSource && !context.focus.memory ? "vars" : "memory", "log", main - half - 1, bottom),
        fixed("stack", "log", side, bottom),
      ],
    },
  ];
}

export function layOut(screen: Controller, columns: number, rows: number): Layout {
  const room = Math.max(2, rows - FIXED_ROWS);
  let bands: Band[];
  if (screen.isZoomed || room < 8 || columns < 40)
    bands = [{ height: room, panes: [tabPane(screen, screen.tab, columns, room - 1, true)] }];
  else bands = (columns >= LARGE.columns && rows >= LARGE.rows ? large : small)(screen, columns, room);
  return { columns, header: header(screen, columns), bands, message: screen.message, footer: footer(screen, columns) };
}
