import type { Stateful } from "../engine/contracts.js";
import type { DiskImage } from "./disk.js";

/** Opens a file of the host for reading, by the name that the guest gave, or says why not. */
export type HostFiles = (name: string) => DiskImage | "missing" | "forbidden" | "folder";

/** The numbers that C libraries for ARM expect. */
export const enum Errno {
  NoSuchFile = 2,
  TooLong = 7,
  BadHandle = 9,
  NotPermitted = 13,
  IsFolder = 21,
  Invalid = 22,
  TooManyFiles = 24,
  NotSeekable = 29,
}

const REFUSALS = { missing: Errno.NoSuchFile, forbidden: Errno.NotPermitted, folder: Errno.IsFolder };
const MOST_OPEN_FILES = 256;
const MOST_REFUSALS_KEPT = 5;

interface OpenFile {
  readonly file: DiskImage;
  readonly position: number;
}

interface FilesState {
  readonly open: ReadonlyMap<number, OpenFile>;
  readonly refused: readonly string[];
}

/** The files that a guest has open, all for reading. */
export class OpenFiles implements Stateful<FilesState> {
  /** Why the first few files were not opened that QEMU might have opened. */
  refused: readonly string[] = [];
  private open = new Map<number, OpenFile>();

  constructor(
    private readonly firstHandle: number,
    private readonly hostFiles: HostFiles | undefined,
  ) {}

  /** A handle, or an error number with its sign changed. */
  openByName(name: string, isForWriting: boolean): number {
    const quoted = JSON.stringify(name);
    if (isForWriting)
      return this.refuse(`${quoted} was not opened for writing: a guest changes no host file`, Errno.NotPermitted);
    const file = this.hostFiles?.(name);
    if (file === undefined) return this.refuse(`${quoted} was not opened: give --host-files FOLDER`, Errno.NoSuchFile);
    if (file === "forbidden")
      return this.refuse(`${quoted} was not opened: it is no readable file below --host-files`, REFUSALS[file]);
    return typeof file === "string" ? -REFUSALS[file] : this.add(file);
  }

  add(file: DiskImage): number {
    if (this.open.size === MOST_OPEN_FILES) return -Errno.TooManyFiles;
    let handle = this.firstHandle;
    while (this.open.has(handle)) handle++;
    this.open.set(handle, { file, position: 0 });
    return handle;
  }

  get(handle: number): OpenFile | undefined {
    return this.open.get(handle);
  }

  seek(handle: number, position: number): boolean {
    const file = this.open.get(handle)?.file;
    if (file) this.open.set(handle, { file, position });
    return file !== undefined;
  }

  close(handle: number): boolean {
    return this.open.delete(handle);
  }

  save(): FilesState {
    return { open: new Map(this.open), refused: this.refused };
  }

  restore(saved: FilesState): void {
    [this.open, this.refused] = [new Map(saved.open), saved.refused];
  }

  private refuse(why: string, errno: Errno): number {
    if (this.refused.length < MOST_REFUSALS_KEPT && !this.refused.includes(why)) this.refused = [...this.refused, why];
    return -errno;
  }
}
