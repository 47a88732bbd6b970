/** The screen that a Multiboot loader hands over. */
import { FRAMEBUFFER_BASE } from "../../../devices/pc/video/vga.js";
import type { Pc } from "../bios/call.js";
import { Rom, ROM_BASE } from "../bios/variables.js";
import { setVbeMode } from "../bios/vbe.js";
import {
  colourFields,
  controllerInformation,
  modeInformation,
  pitchOf,
  USES_FRAMEBUFFER,
  VBE_MODES,
  type VbeMode,
  videoTables,
} from "../bios/vbe-modes.js";
import { Bytes } from "./bytes.js";
import type { Loader } from "./loader.js";

/** What a header asks for. 0 means no preference. */
export interface ModeRequest {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
}

export interface Display {
  /** The address, the pitch, the size, the depth and the type, which both versions of Multiboot share. */
  readonly framebuffer: Uint8Array;
  /** Where red, green and blue lie in a pixel. Empty for text. */
  readonly colours: Uint8Array;
  readonly vbe?: { readonly mode: number; readonly controller: Uint8Array; readonly information: Uint8Array };
}

const [DIRECT_COLOUR, EGA_TEXT] = [1, 2];

/** A loader may give another mode than was asked for. This one gives the nearest with direct colour. */
function nearest({ width, height, depth }: ModeRequest): VbeMode {
  const distance = (mode: VbeMode): number =>
    64 * (Math.abs(mode.width - (width || 1024)) + Math.abs(mode.height - (height || 768))) +
    Math.abs(mode.bitsPerPixel - (depth > 8 && depth < 32 ? depth : 32));
  const modes = VBE_MODES.filter(({ bitsPerPixel }) => bitsPerPixel > 8);
  return modes.reduce((best, mode) => (distance(mode) < distance(best) ? mode : best));
}

/** With no request the screen stays 80 by 25 text. */
export function setUpDisplay(pc: Pc, loader: Loader, request: ModeRequest | undefined): Display {
  if (!request) {
    return {
      framebuffer: new Bytes().u64(0xb8000).u32(160, 80, 25).u8(16, EGA_TEXT).done(),
      colours: new Uint8Array(),
    };
  }
  const mode = nearest(request);
  const { number, width, height, bitsPerPixel } = mode;
  setVbeMode(pc, mode, number | USES_FRAMEBUFFER);
  loader.offer(ROM_BASE + Rom.VideoTables, videoTables());
  const [redSize, red, greenSize, green, blueSize, blue] = colourFields(mode);
  return {
    framebuffer: new Bytes()
      .u64(FRAMEBUFFER_BASE)
      .u32(pitchOf(mode), width, height)
      .u8(bitsPerPixel, DIRECT_COLOUR)
      .done(),
    colours: Uint8Array.of(red, redSize, green, greenSize, blue, blueSize),
    vbe: {
      mode: number | USES_FRAMEBUFFER,
      controller: new Bytes().append(controllerInformation()).align(512).done(),
      information: modeInformation(mode),
    },
  };
}
