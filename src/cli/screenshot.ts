import { PNG } from "pngjs";
import { InputError } from "../common/errors.js";
import type { Emulator } from "../library/emulator.js";
import type { X86Machine } from "../machines/x86/board.js";

const RGB = 2;

/** The screen as a PNG file. */
export function takeScreenshot({ board }: Emulator): Uint8Array {
  const picture = "picture" in board ? (board as X86Machine).picture() : undefined;
  if (!picture) throw new InputError(`the ${board.name} machine has no screen`);
  const png = Object.assign(new PNG(), { ...picture, data: Buffer.from(picture.pixels.buffer) });
  return PNG.sync.write(png, { colorType: RGB, inputColorType: RGB, inputHasAlpha: false });
}
