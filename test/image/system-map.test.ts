import { expect, test } from "vitest";
import { Names } from "../../src/image/names.js";
import { readSystemMap } from "../../src/image/system-map.js";

const MAP = `00000020 A cpu_suspend_size
c0008000 T _text
c0008000 T stext\r
         U missing
c0008100 00000010 t sized
bf000000 t probe\t[virtio]
`;

test("names addresses by the nearest symbol below, and prefers a programmer's name", () => {
  const names = new Names([readSystemMap("System.map", MAP)]);
  const addresses = [0xc0008004n, 0xc000810cn, 0xc0008110n, 0xbf000000n, 0x20n];
  expect(addresses.map((address) => names.symbolAt(address))).toEqual([
    "stext+0x4",
    "sized+0xc",
    undefined,
    "probe",
    undefined,
  ]);
  expect(names.addressOf("cpu_suspend_size")).toBe(0x20n);
});

test("names the line that is not a symbol's", () => {
  expect(() => readSystemMap("System.map", `${MAP}hello world\n`)).toThrow("System.map:7: expected");
  expect(() => readSystemMap("System.map", "\n")).toThrow("holds no symbols");
});
