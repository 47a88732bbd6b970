export { build, type BuildOptions } from "./build.js";
export { compare, type CompareOptions, type Comparison } from "./compare.js";
export { conventional, type ConventionalStats } from "./conventional.js";
export { encode, type Encoded } from "./encode.js";
export { pagesOfRange } from "./pages.js";
export { EXECUTE, refillCycles, USER, WRITE } from "./step.js";
export { type Page, RegionCache, type Stats, stats, translate, type Translation, type Tree } from "./tree.js";
