import { fileURLToPath } from "node:url";

/** A file or folder that ships with the package. This module lies two folders down, as source and when built. */
export function bundledPath(name: string): string {
  return fileURLToPath(new URL(`../../${name}`, import.meta.url));
}
