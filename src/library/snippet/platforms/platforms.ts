import { InputError } from "../../../common/errors.js";
import type { Image } from "../../../image/image.js";
import type { CardMachine } from "../../../machines/card/board.js";
import type { Machine } from "../../../machines/machine.js";
import type { X86Machine } from "../../../machines/x86/board.js";
import { ArmPlatform } from "./arm.js";
import { Arm64Platform } from "./arm64.js";
import { CardPlatform } from "./card.js";
import { GptPlatform } from "./gpt.js";
import type { Platform } from "./platform.js";
import type { Workspace } from "./workspace.js";
import { X86Platform } from "./x86.js";

type Factory = (machine: Machine, workspace: Workspace, image: Image | undefined) => Platform;

/** By machine. */
const PLATFORMS: Readonly<Record<string, Factory | undefined>> = {
  arm: (machine, workspace) => new ArmPlatform(machine, workspace),
  arm64: (machine, workspace) => new Arm64Platform(machine, workspace),
  x86: (machine, workspace, image) => new X86Platform(machine as X86Machine, workspace, image),
  card: (machine) => new CardPlatform(machine, (machine as CardMachine).core.mmu.unit),
  gpt: (machine, workspace) => new GptPlatform(machine, workspace),
};

export const createPlatform: Factory = (machine, workspace, image) => {
  const create = PLATFORMS[machine.name];
  if (!create) throw new InputError(`snippets cannot run on the ${machine.name} machine`);
  return create(machine, workspace, image);
};
