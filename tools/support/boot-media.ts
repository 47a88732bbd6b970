/** Small drives and kernels of each kind that the x86 machine boots. */
import { assemble } from "../../src/library/load.js";

/** 16-bit code at 0x7c00, with the boot signature. */
export async function bootSector(code: string, rest = ""): Promise<Uint8Array> {
  const source = `.code16\n_start: ${code}\n.org 510\n.word 0xaa55\n${rest}`;
  return (await assemble(source, { machine: "x86", base: 0x7c00 })).segments[0].bytes;
}

export const CATALOG = 19 * 2048;

/** An ISO 9660 volume with nothing in it but an El Torito boot image. */
export function isoWith(image: Uint8Array, { emulation = 0, platform = 0, sectors = 1 } = {}): Uint8Array {
  const iso = Buffer.alloc(2048 * (20 + Math.ceil(image.length / 2048)));
  iso.write("\x01CD001", 16 * 2048);
  iso.writeUInt32LE(iso.length / 2048, 16 * 2048 + 80);
  iso.write("\0CD001\x01EL TORITO SPECIFICATION", 17 * 2048);
  iso.writeUInt32LE(19, 17 * 2048 + 71);
  iso.write("\xffCD001", 18 * 2048, "latin1");
  iso.set([1, platform], CATALOG);
  iso.set([0x55, 0xaa, 0x88, emulation, 0, 0, 0, 0, sectors, 0, 20], CATALOG + 30);
  iso.set(image, 20 * 2048);
  return new Uint8Array(iso);
}

/** A bzImage of protocol 2.10 with one sector of setup code, whose kernel is 16 bytes of 0x4b. */
export async function bzImage(setup: string): Promise<Uint8Array> {
  const source = `.code16
    .org 0x1f1; .byte 1; .word 0; .long 1; .org 510; .word 0xaa55
    _start: jmp 1f; .ascii "HdrS"; .word 0x20a; .org 0x211; .byte 1
    .org 0x22c; .long 0x37ffffff; .org 0x238; .long 20; .org 0x258; .quad 0x100000; .long 0x200000
    1: ${setup}
    .org 0x400; .fill 16, 1, 0x4b`;
  return (await assemble(source, { machine: "x86", base: 0 })).segments[0].bytes;
}
