import { InputError } from "../common/errors.js";

/** By `e_machine`: the architecture, and the QEMU that has it. */
const MACHINES: Readonly<Record<number, readonly [name: string, qemu: string] | undefined>> = {
  2: ["SPARC", "sparc"],
  4: ["68000", "m68k"],
  8: ["MIPS", "mips"],
  20: ["PowerPC", "ppc"],
  21: ["64-bit PowerPC", "ppc64"],
  22: ["s390", "s390x"],
  43: ["64-bit SPARC", "sparc64"],
  83: ["AVR", "avr"],
  94: ["Xtensa", "xtensa"],
  183: ["AArch64 with 32-bit pointers", "aarch64"],
  243: ["RISC-V", "riscv64"],
  258: ["LoongArch", "loongarch64"],
};
const [ARM, AARCH64] = [40, 183];

/** Says what an ELF file that Lookaside cannot run is for, and what to do about it. */
export function foreignFile(name: string, machine: number, isBigEndian = false): InputError {
  if (isBigEndian && (machine === ARM || machine === AARCH64)) {
    return new InputError(`${name} is big-endian; Lookaside runs little-endian ARM, so build it with -mlittle-endian`);
  }
  const [title = `machine type ${machine}`, qemu] = MACHINES[machine] ?? [];
  const what = `${name} is ${isBigEndian ? "big-endian," : "an ELF file"} for ${title}`;
  const advice = `build it for one of those${qemu ? `, or run it with qemu-system-${qemu}` : ""}`;
  return new InputError(`${what}; Lookaside runs ARM, AArch64 and x86 images, so ${advice}`);
}
