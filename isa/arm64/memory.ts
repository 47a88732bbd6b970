// A64 loads and stores. README.md explains the columns.

/** By size, V and opc. */
const SINGLE =
  "strb:00000 ldrb:00001 ldrsb:00010 ldrsb:00011 strh:01000 ldrh:01001 ldrsh:01010 ldrsh:01011 " +
  "str:10000 ldr:10001 ldrsw:10010 str:11000 ldr:11001";
const VECTOR = "str:00100 ldr:00101 str:00110 ldr:00111 str:01100 ldr:01101 str:10100 ldr:10101 str:11100 ldr:11101";
const ALL = `${SINGLE} ${VECTOR}`;
const UNSCALED = ALL.replace(/(ld|st)r/g, "$1ur");
const UNPRIVILEGED = SINGLE.replace(/(ld|st)r/g, "$1tr");
/** By opc, V and L. */
const PAIRS = "stp:0000 ldp:0001 stp:1000 ldp:1001 stp:0010 ldp:0011 stp:0110 ldp:0111 stp:1010 ldp:1011";
/** By L and opcode. */
const STRUCTURES = ["st", "ld"]
  .flatMap((name, load) =>
    ["4:0000", "1:0010", "3:0100", "1:0110", "1:0111", "2:1000", "1:1010"].map(
      (rest) => name + rest.replace(":", `:${load}`),
    ),
  )
  .join(" ");
/** By L, R and the last bit of opcode. */
const LANES = "st1:000 st2:010 st3:001 st4:011 ld1:100 ld2:110 ld3:101 ld4:111";
const COPIES = "ld1r:00 ld2r:10 ld3r:01 ld4r:11";

export const MEMORY = `
# One register
ZZ111V01OOiiiiiiiiiiiinnnnnddddd | ${ALL}          | <Td>, [<XSn>{, #<scaled>}]                 | transferOffset
ZZ111V00OO0iiiiiiiii00nnnnnddddd | ${UNSCALED}     | <Td>, [<XSn>{, #<-i>}]                     | transferUnscaled
                                 | ${ALL}          |                                            | spelling
ZZ111V00OO0iiiiiiiii01nnnnnddddd | ${ALL}          | <Td>, [<XSn>], #<-i>                       | transferPostIndex
ZZ111V00OO0iiiiiiiii10nnnnnddddd | ${UNPRIVILEGED} | <Td>, [<XSn>{, #<-i>}]                     | transferUnprivileged
ZZ111V00OO0iiiiiiiii11nnnnnddddd | ${ALL}          | <Td>, [<XSn>, #<-i>]!                      | transferPreIndex
ZZ111V00OO1mmmmm011010nnnnnddddd | ${ALL}          | <Td>, [<XSn>, <Xm>]                        | alias
ZZ111V00OO1mmmmmeee010nnnnnddddd | ${ALL}          | <Td>, [<XSn>, <RIm>, <index>]              | alias            | e=2,6,7
ZZ111V00OO1mmmmmeees10nnnnnddddd | ${ALL}          | <Td>, [<XSn>, <RIm>, <index> #<indexShift>] | transferRegister | e=2,3,6,7
ZZ011V00iiiiiiiiiiiiiiiiiiiddddd | ldr:000 ldr:010 ldrsw:100 ldr:001 ldr:011 ldr:101 | <Pd>, <label> | loadLiteral

# Prefetches
1111100110iiiiiiiiiiiinnnnnddddd | prfm            | <prefetch>, [<XSn>{, #<i*8>}]              | hint
11111000100iiiiiiiii00nnnnnddddd | prfum           | <prefetch>, [<XSn>{, #<-i>}]               | hint
11111000101mmmmm011010nnnnnddddd | prfm            | <prefetch>, [<XSn>, <Xm>]                  | alias
11111000101mmmmmeee010nnnnnddddd | prfm            | <prefetch>, [<XSn>, <RIm>, <index>]        | alias            | e=2,6,7
11111000101mmmmmeees10nnnnnddddd | prfm            | <prefetch>, [<XSn>, <RIm>, <index> #<s*3>] | hint             | e=2,3,6,7
11011000iiiiiiiiiiiiiiiiiiiddddd | prfm            | <prefetch>, <label>                        | hint

# Pairs
ZZ101V000Liiiiiiiaaaaannnnnddddd | ${PAIRS.replaceAll("p:", "np:")} | <Pd>, <Pa>, [<XSn>{, #<pairOffset>}] | pairOffset
ZZ101V001Liiiiiiiaaaaannnnnddddd | ${PAIRS} ldpsw:0101 | <Pd>, <Pa>, [<XSn>], #<pairOffset>     | pairPostIndex
ZZ101V010Liiiiiiiaaaaannnnnddddd | ${PAIRS} ldpsw:0101 | <Pd>, <Pa>, [<XSn>{, #<pairOffset>}]   | pairOffset
ZZ101V011Liiiiiiiaaaaannnnnddddd | ${PAIRS} ldpsw:0101 | <Pd>, <Pa>, [<XSn>, #<pairOffset>]!    | pairPreIndex

# Exclusives, and acquire and release
ZZ001000000sssssE11111nnnnnddddd | stxrb:000 stlxrb:001 stxrh:010 stlxrh:011 stxr:100 stlxr:101 stxr:110 stlxr:111 | <Ws>, <Td>, [<XSn>] | storeExclusive
ZZ00100001011111E11111nnnnnddddd | ldxrb:000 ldaxrb:001 ldxrh:010 ldaxrh:011 ldxr:100 ldaxr:101 ldxr:110 ldaxr:111 | <Td>, [<XSn>]       | loadExclusive
1f001000001sssssEaaaaannnnnddddd | stxp:0 stlxp:1  | <Ws>, <Rd>, <Ra>, [<XSn>]                  | storeExclusivePair
1f00100001111111Eaaaaannnnnddddd | ldxp:0 ldaxp:1  | <Rd>, <Ra>, [<XSn>]                        | loadExclusivePair
ZZ0010001L011111111111nnnnnddddd | stlrb:000 ldarb:001 stlrh:010 ldarh:011 stlr:100 ldar:101 stlr:110 ldar:111 | <Td>, [<XSn>] | transferOrdered

# Advanced SIMD structures
0q001100WL000000OOOOzznnnnnddddd | ${STRUCTURES.replaceAll(":", ":0")} | <structures>, [<XSn>]  | structures       | zq!=6/o=2,6,7,10
0q001100WL0mmmmmOOOOzznnnnnddddd | ${STRUCTURES.replaceAll(":", ":1")} | <structures>, [<XSn>], #<structureBytes> | alias | zq!=6/o=2,6,7,10 m=31
                                 | ${STRUCTURES.replaceAll(":", ":1")} | <structures>, [<XSn>], <Xm> | structures  | zq!=6/o=2,6,7,10
0q001101WLR00000bbOszznnnnnddddd | ${LANES.replaceAll(":", ":0")}  | <lanes>, [<XSn>]           | lanes            | bsz=0-8,10,12,14,16,17,20
0q001101WLRmmmmmbbOszznnnnnddddd | ${LANES.replaceAll(":", ":1")}  | <lanes>, [<XSn>], #<laneBytes> | alias        | bsz=0-8,10,12,14,16,17,20 m=31
                                 | ${LANES.replaceAll(":", ":1")}  | <lanes>, [<XSn>], <Xm>     | lanes            | bsz=0-8,10,12,14,16,17,20
0q001101W1R0000011O0zznnnnnddddd | ${COPIES.replaceAll(":", ":0")} | <copies>, [<XSn>]          | copies
0q001101W1Rmmmmm11O0zznnnnnddddd | ${COPIES.replaceAll(":", ":1")} | <copies>, [<XSn>], #<copyBytes> | alias       | m=31
                                 | ${COPIES.replaceAll(":", ":1")} | <copies>, [<XSn>], <Xm>    | copies
`;
