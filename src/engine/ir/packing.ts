// Translated code describes an access and its own place to the slow path in one constant each.
import { type Access, TRANSIENT_MODE_MASK } from "../contracts.js";

/** Code is grouped, watched and invalidated by physical frames of this size, whatever the MMU's page size. */
export const FRAME_BITS = 12;
export const FRAME_SIZE = 1 << FRAME_BITS;
export const MAX_BLOCK_INSTRUCTIONS = 64;

/** The lowest bit of each field of a site. */
export const enum SiteField {
  Offset = 0,
  Index = 12,
  Mode = 20,
}

/** A site is an instruction's offset in its frame, its index in its block, and its transient mode bits. */
export function packSite(offset: number, index: number, mode: number): number {
  return offset | (index << SiteField.Index) | ((mode & TRANSIENT_MODE_MASK) << SiteField.Mode);
}

export const siteOffset = (site: number): number => site & (FRAME_SIZE - 1);
export const siteIndex = (site: number): number => (site >>> SiteField.Index) & 0xff;
export const siteMode = (site: number): number => site >>> SiteField.Mode;

/** What the code does with the host address that it asks for. */
export const enum Purpose {
  Load,
  /** One value, which the slow path is given. */
  Store,
  /** Several values, which the slow path sees only at the Commit. */
  StoreMany,
  /** Checks that the next bytes of code are still mapped where they were. */
  Guard,
}

export const MAX_ACCESS_BYTES = 255;

/** The lowest bit of each field of a request. The purpose lies below them. */
export const enum RequestField {
  Access = 2,
  View = 4,
  ElementBytes = 6,
  Alignment = 10,
  Bytes = 16,
  /** Set if it is one value, and nothing else in its instruction can start that again: a device may see it at once. */
  Sole = 24,
}

export function packRequest(
  purpose: Purpose,
  access: Access,
  view: number,
  elementBytes: number,
  bytes: number,
  alignment: number,
): number {
  const kind = purpose | (access << RequestField.Access) | (view << RequestField.View);
  return (
    kind |
    (elementBytes << RequestField.ElementBytes) |
    (alignment << RequestField.Alignment) |
    (bytes << RequestField.Bytes)
  );
}

export const requestPurpose = (request: number): Purpose => request & 3;
export const requestAccess = (request: number): Access => (request >>> RequestField.Access) & 3;
export const requestView = (request: number): number => (request >>> RequestField.View) & 3;
export const requestElementBytes = (request: number): number => (request >>> RequestField.ElementBytes) & 15;
export const requestAlignment = (request: number): number => (request >>> RequestField.Alignment) & 63;
export const requestBytes = (request: number): number => (request >>> RequestField.Bytes) & 0xff;
export const isSoleRequest = (request: number): boolean => request >>> RequestField.Sole !== 0;
