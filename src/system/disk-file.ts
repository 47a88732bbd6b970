import * as fs from "node:fs";
import { InputError } from "../common/errors.js";
import { onFile } from "./files.js";
import { QCOW2_MAGIC, readQcow2 } from "./qcow2.js";

/** Bytes that are read a piece at a time. */
export interface ReadOnlyFile {
  /** For messages. */
  readonly name: string;
  readonly size: number;
  /** Fills `into`. What lies past the end reads as zero. */
  read(offset: number, into: Uint8Array): void;
}

/** A machine has no end that its user must call, so a file is closed once nothing can read it. */
const closer = new FinalizationRegistry((descriptor: number) => fs.closeSync(descriptor));

/** Takes over an open descriptor. */
export function fileOf(name: string, descriptor: number, size: number): ReadOnlyFile {
  const read = (offset: number, into: Uint8Array): void => {
    onFile("read", name, () => {
      let done = 0;
      while (done < into.length && offset + done < size) {
        const count = fs.readSync(descriptor, into, done, into.length - done, offset + done);
        if (count === 0) break;
        done += count;
      }
      into.fill(0, done);
    });
  };
  closer.register(read, descriptor);
  return { name, size, read };
}

/** Opens an ordinary file for reading only. */
export function openFile(path: string): ReadOnlyFile {
  return onFile("read", path, () => {
    // Opening a named pipe would wait for a writer.
    const descriptor = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    const status = fs.fstatSync(descriptor);
    if (status.isFile()) return fileOf(path, descriptor, status.size);
    fs.closeSync(descriptor);
    throw new Error(status.isDirectory() ? "it is a folder" : "it is not an ordinary file");
  });
}

/** Whether these bytes, given as Latin-1 text, lie at that offset. */
function holdsAt(file: ReadOnlyFile, offset: number, magic: string): boolean {
  const bytes = new Uint8Array(magic.length);
  file.read(offset, bytes);
  return String.fromCharCode(...bytes) === magic;
}

/** Containers that would make no sense to the guest as raw sectors. */
// prettier-ignore
const CONTAINERS: readonly (readonly [offset: number, magic: string, name: string])[] = [
  [0,    "KDMV",             "VMDK"],
  [0x40, "\x7f\x10\xda\xbe", "VDI"],
  [0,    "conectix",         "VHD"],
  [0,    "vhdxfile",         "VHDX"],
  [0,    "QED\0",            "QED"],
];

/** Opens a disk image, which is never read whole and never written. With `isRaw`, no header is looked for. */
export function openDisk(path: string, isRaw = false): ReadOnlyFile {
  const file = openFile(path);
  if (isRaw) return file;
  if (holdsAt(file, 0, QCOW2_MAGIC)) return readQcow2(file);
  const container = CONTAINERS.find(([offset, magic]) => holdsAt(file, offset, magic))?.[2];
  if (container === undefined) return file;
  throw new InputError(
    `${path} is a ${container} image; make a raw one with: qemu-img convert -O raw ${path} disk.img`,
  );
}
