import { expect, test } from "vitest";
import { assemble, InputError, loadImage, loadSymbols, parseImage } from "../../src/index.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();

function fileWith(offset: number, magic: string): Uint8Array {
  const bytes = new Uint8Array(offset + 64);
  bytes.set(Buffer.from(magic, "latin1"), offset);
  return bytes;
}

test("a raw binary's boot header tells its architecture", () => {
  const zImage = fileWith(0x24, "\x18\x28\x6f\x01");
  zImage.set(Buffer.from("MZ"));
  const files = [zImage, fileWith(8, "\x02\xb0\xad\x1b"), fileWith(16, "\xd6\x50\x52\xe8"), fileWith(0, "\x01")];
  expect(files.map((file) => parseImage("image", file).architecture)).toEqual(["arm", "x86", "x86", undefined]);
});

test.each([
  [fileWith(0, "\x1f\x8b\x08"), "compressed with gzip"],
  [fileWith(0, "MZ"), "a PE"],
  [Buffer.from("int main(void) { return 0; }\n"), "must be named .s"],
])("file %# is refused for what it is, unless it is given a base", (file, message) => {
  expect(() => parseImage("image", file)).toThrow(message);
  expect(parseImage("image", file, { base: 0x1000 }).segments[0].physicalAddress).toBe(0x1000n);
});

test("an entry point may be a symbol, which keeps its Thumb bit", async () => {
  const { file } = await assemble("_start: nop\n.thumb\n.thumb_func\nsmall: nop", { machine: "arm" });
  expect(parseImage("a.elf", file, { entry: "small" }).entry).toBe(0x40010005n);
  expect(() => parseImage("a.elf", file, { entry: "smal" })).toThrow('no symbol "smal"; did you mean small?');
  expect(() => parseImage("a.elf", file, { base: 0 })).toThrow("--base is for raw binaries");
});

test("source is told by its name, finds its includes, and remembers its machine", async () => {
  scratch("parts/value.inc", ".equ VALUE, 7\n");
  const path = scratch("boot.s", '.include "value.inc"\n_start: movl $VALUE, %eax\n');
  const image = await loadImage(path, { includeFolders: [scratch("parts")], base: 0x200000 });
  expect(image).toMatchObject({ machine: "x86", entry: 0x200000n });
  expect([...image.segments[0].bytes]).toEqual([0xb8, 7, 0, 0, 0]);
});

test("a System.map may be UTF-16 with CRLF", () => {
  const path = scratch("System.map", Buffer.from("\ufeffc0008000 T stext\r\n", "utf16le"));
  expect(loadSymbols(path).symbols).toMatchObject([{ name: "stext", value: 0xc0008000n }]);
});

test("a missing or empty file is an InputError", async () => {
  await expect(loadImage(scratch("absent.elf"))).rejects.toThrow(InputError);
  await expect(loadImage(scratch("empty.elf", ""))).rejects.toThrow("is empty");
});

test.each([
  ["boot.asm", "[org 0x7c00]\njmp $\ndw 0xaa55\n", "NASM source.*nasm -f bin .*boot.asm -o .*boot.img"],
  ["start.s", "section .text\nglobal _start\n_start: hlt\n", "NASM source.*nasm -g -f elf32"],
  ["start.nasm", "%define STACK 4096\nstack: resb STACK\n", "NASM source"],
  ["kernel.c", "void start(void) {}\n", "compile and link it"],
  ["typo.s", ".intel_syntax noprefix\nsection .text\nhlt\n", 'unknown instruction "section"'],
])("%s is named for what it is", async (name, text, message) => {
  await expect(loadImage(scratch(name, text))).rejects.toThrow(new RegExp(message));
});
