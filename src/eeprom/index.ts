export { audit, type Audit } from "./audit.js";
export { type Backing, EepromChip, Tear } from "./chip.js";
export { DEFAULT_GEOMETRY, type Geometry } from "./geometry.js";
export { brokenGuarantee } from "./guarantee.js";
export { decodeImage, encodeImage } from "./image.js";
export { DRAFT_POLICIES, type DraftPolicy, tidy } from "./tidy.js";
export { type RecordInfo, type Refusal, TransactedMemory } from "./transacted-memory.js";
