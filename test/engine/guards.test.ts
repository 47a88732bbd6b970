import { expect, test } from "vitest";
import { GuardPlace, placeGuards } from "../../src/engine/compiler/guards.js";
import { formRegion } from "../../src/engine/compiler/region.js";
import { INTERPRETER } from "../../src/engine/service-module.js";
import { Kind } from "../../src/engine/ir/node.js";

const { Nowhere, OnEntry, EachRound } = GuardPlace;

/** Blocks by their offsets, each with its successors. Pages have 64 bytes. */
function places(graph, withHelper = -1) {
  const blocks = Object.entries(graph).map(([host, successors]) => {
    return { host: Number(host), mode: 0, instructions: 1, code: INTERPRETER, successors };
  });
  const frame = new Map(blocks.map((block) => [block.host, block]));
  const region = formRegion(blocks[0], { neighbours: () => frame, casesOf: () => [] }, () => true);
  const bodies = region.map(({ block }) => (block.host === withHelper ? [{ kind: Kind.Call }] : []));
  return Object.fromEntries(placeGuards(region, bodies, 6).map((place, order) => [region[order].block.host, place]));
}

test("a loop within one page confirms it once", () => {
  expect(places({ 0: [8], 8: [0] })).toEqual({ 0: OnEntry, 8: Nowhere });
});

test("a helper unsettles every page, on every path from it", () => {
  expect(places({ 0: [8, 16], 8: [16], 16: [0] }, 8)).toEqual({ 0: OnEntry, 8: Nowhere, 16: OnEntry });
  expect(places({ 0: [64], 64: [128], 128: [0] }, 64)).toEqual({ 0: EachRound, 64: OnEntry, 128: OnEntry });
});

test("a page that only one path has confirmed is confirmed again", () => {
  expect(places({ 0: [64, 72], 64: [72], 72: [8], 8: [] })).toEqual({
    0: OnEntry,
    64: OnEntry,
    72: OnEntry,
    8: Nowhere,
  });
});
