import { BOARD_TARGETS } from "./boards.js";
import type { Target } from "./campaign.js";
import { DEBUGGER_TARGETS } from "./debugger.js";
import { DRIVE_TARGETS } from "./drives.js";
import { GUEST_TARGETS } from "./guests.js";
import { IMAGE_TARGETS } from "./images.js";
import { TEXT_TARGETS } from "./texts.js";

/** Those that need only Node. */
export const TARGETS: readonly Target[] = [
  ...IMAGE_TARGETS,
  ...DRIVE_TARGETS,
  ...BOARD_TARGETS,
  ...TEXT_TARGETS,
  ...DEBUGGER_TARGETS,
  ...GUEST_TARGETS,
];
