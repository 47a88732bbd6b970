// Boots Debian's ARM kernel against itself: with no checking, and with a tenth of the shell loop.
import { sprintf } from "sprintf-js";
import { checksumsIn, linuxOnLookaside } from "../support/debian.js";
import { LOOKASIDE, race } from "./measure.js";

const ours = [...LOOKASIDE, ...linuxOnLookaside()];
const RACES: readonly (readonly [name: string, first: string[], second: string[], runs: number])[] = [
  ["against --tlb off", ours, [...ours, "--tlb", "off"], 5],
  ["500 rounds against 50", [...LOOKASIDE, ...linuxOnLookaside(500)], ours, 1],
];

for (const [name, first, second, runs] of RACES) {
  const { ours, theirs, ratio } = race(first, second, runs, (output) => checksumsIn(output).join());
  const format = "%-22s %5.1f s, %3d MB   the other %5.1f s, %3d MB   ratio %4.2f";
  console.log(sprintf(format, name, ours.seconds, ours.peakMegabytes, theirs.seconds, theirs.peakMegabytes, ratio));
}
