import { constant } from "../expression.js";
import { splitLines, type Statement } from "../source.js";
import type { Directive, Directives } from "../target.js";

/** A directive that changes no byte of code or data. */
export const ignore: Directive = (cursor) => void cursor.rest();

const LISTING = "ident list nolist title sbttl psize eject print line stabs stabn stabd addrsig addrsig_sym";
const CALL_FRAMES =
  "sections startproc endproc personality lsda def_cfa def_cfa_register def_cfa_offset adjust_cfa_offset offset " +
  "val_offset rel_offset register restore undefined same_value remember_state restore_state return_column " +
  "signal_frame window_save escape";

/** Directives about files, source lines and messages. */
export function fileDirectives(): Directives {
  const included = new Map<string, Statement[]>();
  const numberedFiles = new Map<number, string>();
  return {
    ".include": (cursor, assembler) => {
      const position = cursor.position;
      const { path, bytes } = assembler.files.find(cursor.string(), assembler.statement.line.file, position);
      const earlier = included.get(path);
      const statements = earlier ?? assembler.split(splitLines(path, bytes));
      included.set(path, statements);
      assembler.input.push({ kind: "file", statements: statements.values(), counted: earlier !== undefined });
    },
    ".incbin": (cursor, assembler) => {
      const position = cursor.position;
      const { bytes } = assembler.files.find(cursor.string(), assembler.statement.line.file, position);
      const start = cursor.accept(",") ? assembler.integer(cursor, "the offset", 0, bytes.length) : 0;
      const left = bytes.length - start;
      const count = cursor.accept(",") ? assembler.integer(cursor, "the count", 0, left) : left;
      assembler.target.data?.();
      assembler.emit(bytes.subarray(start, start + count));
    },
    ".end": (_cursor, { input }) => input.stop(),
    ".err": (cursor) => {
      throw cursor.error(".err was reached", 0);
    },
    ".error": (cursor) => {
      throw cursor.error(cursor.atEnd ? ".error was reached" : cursor.string(), 0);
    },
    ".warning": (cursor, assembler) => assembler.warn(cursor.atEnd ? ".warning was reached" : cursor.string()),
    ".file": (cursor) => {
      const number = cursor.match(/\d+/y);
      let path = cursor.string();
      if (cursor.peek() === '"') {
        const name = cursor.string();
        path = name.startsWith("/") ? name : `${path}/${name}`;
      }
      if (number !== undefined) numberedFiles.set(Number(number), path);
      cursor.rest();
    },
    ".loc": (cursor, assembler) => {
      const position = cursor.position;
      const file = numberedFiles.get(Number(cursor.match(/\d+/y)));
      if (file === undefined) throw cursor.error("no .file has this number", position);
      const line = cursor.match(/\d+/y);
      if (line === undefined) throw cursor.expected("a line number");
      assembler.location = { file, line: Number(line) };
      // GCC's debugging sections refer to these view numbers.
      const view = /\bview\s+([A-Za-z_.][\w.$]*)/.exec(cursor.rest())?.[1];
      if (view) assembler.symbols.define(view, assembler.statement, true).expression = constant(0);
    },
  };
}

/** Those that cannot change the image. */
export const ignoredDirectives: Directives = {
  ...Object.fromEntries(LISTING.split(" ").map((name) => [`.${name}`, ignore])),
  ...Object.fromEntries(CALL_FRAMES.split(" ").map((name) => [`.cfi_${name}`, ignore])),
};
