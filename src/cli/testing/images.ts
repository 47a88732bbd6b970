import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import type { Image } from "../../image/image.js";

/** The last image, with the segments of them all. */
export function combineImages(images: readonly Image[]): Image {
  const last = images[images.length - 1];
  if (images.length === 1) return last;
  const refuse = (reason: string): InputError => new InputError(`--image is given more than once, but ${reason}`);
  for (const [index, image] of images.entries()) {
    if (image.format === "raw") throw refuse(`${image.name} is a raw binary`);
    if (image.architecture !== last.architecture) throw refuse(`${image.name} is for another CPU than ${last.name}`);
    for (const other of images.slice(0, index)) {
      const shared = image.segments.find(({ physicalAddress: start, size }) =>
        other.segments.some(
          (each) => start < each.physicalAddress + BigInt(each.size) && each.physicalAddress < start + BigInt(size),
        ),
      );
      if (shared) throw refuse(`${other.name} and ${image.name} overlap near PA ${hex(shared.physicalAddress, 8)}`);
    }
  }
  return Object.create(last, { segments: { value: images.flatMap(({ segments }) => segments) } }) as Image;
}
