/** The host file's format: "TMEM", seven little-endian words, then the raw pages. */
import { InputError } from "../common/errors.js";
import { audit } from "./audit.js";
import { type Backing, EepromChip } from "./chip.js";
import { byteCount, checkGeometry, type Geometry } from "./geometry.js";

export const IMAGE_HEADER_SIZE = 32;
export const LARGEST_IMAGE = IMAGE_HEADER_SIZE + (256 + 65535) * 32;
const MAGIC = "TMEM";
const FORMAT = 1;

export function encodeImage(geometry: Geometry, contents?: Uint8Array): Uint8Array {
  const image = new Uint8Array(IMAGE_HEADER_SIZE + byteCount(geometry));
  image.set(new TextEncoder().encode(MAGIC));
  const view = new DataView(image.buffer);
  const words = [FORMAT, geometry.pageSize, geometry.tags, geometry.dataPages, geometry.generations];
  words.forEach((word, index) => view.setUint32(4 + 4 * index, word, true));
  if (contents) image.set(contents, IMAGE_HEADER_SIZE);
  return image;
}

/** The chip that an image holds. It may be torn, but contents that no tear explains are an `InputError`. */
export function decodeImage(image: Uint8Array, backing?: Backing): EepromChip {
  if (image.length < IMAGE_HEADER_SIZE || String.fromCharCode(...image.subarray(0, 4)) !== MAGIC) {
    throw new InputError(`it does not start with a ${IMAGE_HEADER_SIZE}-byte ${MAGIC} header`);
  }
  const view = new DataView(image.buffer, image.byteOffset);
  const [format, pageSize, tags, dataPages, generations, ...spare] = Array.from({ length: 7 }, (_, index) =>
    view.getUint32(4 + 4 * index, true),
  );
  if (format !== FORMAT) throw new InputError(`its format is ${format}; only format ${FORMAT} is known`);
  if (spare.some((word) => word)) throw new InputError("the last two words of its header are not zero");
  const geometry = { pageSize, tags, dataPages, generations };
  checkGeometry(geometry);
  const length = IMAGE_HEADER_SIZE + byteCount(geometry);
  if (image.length !== length) throw new InputError(`it has ${image.length} bytes, but its header calls for ${length}`);

  const chip = new EepromChip(geometry, image.subarray(IMAGE_HEADER_SIZE), backing);
  const [damage] = audit(chip).damage;
  if (damage) throw new InputError(`no tear explains its contents: ${damage}`);
  return chip;
}
