/** The shapes of the package MMU, after von Oheimb, Lotz and Walter's model of the SLE 88. */

export const PAGE_SIZE = 64;
/** One EAR governs this many virtual bytes. */
export const SECTION_SIZE = 256;
/** One PASL bit governs this many physical bytes. */
export const BLOCK_SIZE = 16;
export const PACKAGE_SIZE = 2 ** 24;
export const PHYSICAL_SIZE = 2 ** 22;

/** The security layer, the platform support layer and the operating system: the privileged packages. */
export const SL = 0;
export const PSL = 1;
export const OS = 2;

export const packageOf = (virtual: number): number => virtual >>> 24;
export const isPrivileged = (owner: number): boolean => owner <= OS;
export const packageName = (owner: number): string => ["SL", "PSL", "the OS"][owner] ?? `package ${owner}`;
export const alignDown = (address: number, size: number): number => address - (address % size);

/**
 * Effective access rights, by their code in register c3. The first letter is what the owner may do and the second
 * what other packages may: W read and write, R read, X execute only, - nothing.
 */
export const EARS = ["WW", "WR", "RR", "W-", "R-", "X-"] as const;
/** `--` stands for every other code, and denies privileged packages too. */
export type Ear = (typeof EARS)[number] | "--";
export const DEFAULT_EAR: Ear = "W-";

/** A PORT is this word and a 256-bit set of the packages that may call it. */
export const PORT_WORD = 0xe7f5e8f8;
export const PORT_SIZE = 36;

export function encodePort(packages: Iterable<number>): Uint8Array {
  const bytes = new Uint8Array(PORT_SIZE);
  new DataView(bytes.buffer).setUint32(0, PORT_WORD, true);
  for (const admitted of packages) bytes[4 + (admitted >> 3)] |= 1 << (admitted & 7);
  return bytes;
}
