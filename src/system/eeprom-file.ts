import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../common/errors.js";
import type { Backing, EepromChip } from "../eeprom/chip.js";
import type { Geometry } from "../eeprom/geometry.js";
import { decodeImage, encodeImage, IMAGE_HEADER_SIZE, LARGEST_IMAGE } from "../eeprom/image.js";
import { lockFile } from "./file-lock.js";
import { onFile } from "./files.js";
import { writeOutput } from "./output-file.js";

/**
 * An EEPROM kept in a host file. Each page is one aligned write to its place, and a whole file appears only by a
 * rename, so a process killed at any moment leaves what a tear would.
 */
export class EepromFile implements Backing {
  readonly chip: EepromChip;
  private path = "";
  private descriptor: number | undefined;
  private unlock: (() => void) | undefined;

  /** Locks and checks the file. A missing one is created empty, with `geometry`. */
  constructor(
    private readonly name: string,
    geometry: Geometry,
  ) {
    try {
      this.chip = this.explaining(() => this.open(geometry));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  writePage(offset: number, page: Uint8Array): void {
    this.explaining(() => fs.writeSync(this.opened(), page, 0, page.length, IMAGE_HEADER_SIZE + offset));
  }

  replace(contents: Uint8Array): void {
    this.explaining(() => this.install(encodeImage(this.chip.geometry, contents)));
  }

  close(): void {
    this.closeDescriptor();
    this.unlock?.();
    this.unlock = undefined;
  }

  private open(geometry: Geometry): EepromChip {
    const { name } = this;
    // The lock goes with the file itself, whichever symbolic link leads to it.
    const exists = fs.lstatSync(name, { throwIfNoEntry: false });
    this.path = exists ? fs.realpathSync(name) : join(fs.realpathSync(dirname(name)), basename(name));
    if (exists && !fs.statSync(this.path).isFile()) throw new InputError("it is not a regular file");
    this.unlock = lockFile(this.path);
    if (!fs.existsSync(this.path)) this.install(encodeImage(geometry));
    if (fs.fstatSync(this.opened()).size > LARGEST_IMAGE) throw new InputError("it is larger than any EEPROM");
    return decodeImage(fs.readFileSync(this.path), this);
  }

  private opened(): number {
    if (!this.unlock) throw new InputError("it has been closed");
    return (this.descriptor ??= fs.openSync(this.path, "r+"));
  }

  private closeDescriptor(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private install(image: Uint8Array): void {
    writeOutput(this.path, image);
    this.closeDescriptor();
  }

  private explaining<Result>(action: () => Result): Result {
    return onFile("use the EEPROM file", this.name, action);
  }
}
