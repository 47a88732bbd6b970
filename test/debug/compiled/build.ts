import { execFileSync } from "node:child_process";

const ARM = "-march=armv7ve -mfpu=vfpv4 -mfloat-abi=hard -Wl,-Ttext=0x40010000";
const X86 = "-fno-pic -static -fno-stack-protector -Wl,-Ttext=0x100000,--build-id=none";
const GNU_X86 = `gcc ${X86} -no-pie -Wl,-n,--no-warn-rwx-segments`;
const COMPILERS = {
  "gcc arm": `arm-none-eabi-gcc ${ARM}`,
  "clang arm": `clang --target=armv7a-none-eabi -fuse-ld=lld ${ARM}`,
  "gcc x86-64": GNU_X86,
  "gcc i386": `${GNU_X86} -m32`,
  "clang x86-64": `clang -fuse-ld=lld -Wl,--image-base=0x80000 ${X86}`,
};

export type Compiler = keyof typeof COMPILERS;

/** Builds sources, by default spaces.c, into a program that calls `main` and exits. */
export function build(output: string, compiler: Compiler, flags: string, ...sources: string[]): string {
  const [program, ...options] = `${COMPILERS[compiler]} -g -nostdlib -ffreestanding ${flags}`.split(" ");
  const files = ["start.S", ...(sources.length > 0 ? sources : ["spaces.c"])];
  execFileSync(program, [...options, ...files, "-o", output], { cwd: import.meta.dirname });
  return output;
}
