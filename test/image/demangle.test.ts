import { expect, test } from "vitest";
import { shortNames } from "../../src/image/demangle.js";
import { demangleSymbol } from "../../src/system/packages.js";

test.each([
  ["_Z5remapP5spacejj", "remap"],
  ["_ZNK2mm5Space5unmapEm.part.0", "mm::Space::unmap.part.0"],
  ["_Z3maxIiET_S0_S0_", "max<int>"],
  ["_ZN12_GLOBAL__N_13fooEv", "(anonymous namespace)::foo"],
  ["_ZN1AclEi", "A::operator()"],
  ["_ZN1AlsEi", "A::operator<<"],
  ["_Znwm", "operator new"],
  ["_ZZ3foovE5count", "foo()::count"],
  ["_ZN4core3ptr13drop_in_place17h1234567890abcdefE.llvm.123", "core::ptr::drop_in_place"],
  ["_RNvNtCs1234_6kernel2mm5unmap", "kernel::mm::unmap"],
  ["_Zebra", "_Zebra"],
  ["_Reset", "_Reset"],
  ["remap", "remap"],
])("%s is %s", (symbol, name) => {
  expect(shortNames(demangleSymbol)(symbol)).toBe(name);
});

test("a name that nests without end stays as it is, and the next is demangled", () => {
  const [demangle, deep] = [shortNames(demangleSymbol), `_Z1f${"P".repeat(1000)}i`];
  expect([demangle(deep), demangle("_Z1gv")]).toEqual([deep, "g"]);
});
