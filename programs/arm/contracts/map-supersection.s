@ A supersection needs 16 equal first-level descriptors, each with bit 18 set.
@ given: from "fixture.inc"
@ pre:   holds SLOT u64 _ * holds K+0x4040..+64
@ frame: remaps 0x1000000..+16M
@ call:  map_pte(SLOT, K+0x4040, DESCRIPTOR, 16)
@ post:  maps 0x1000000..+16M -> RAM+0x2000000 * noalias 0x1000000..+16M

@ test:   maps 16 megabytes
@ given:  const DESCRIPTOR = RAM+0x2040c02
@ expect: clean

@ test:   without bit 18 it maps one megabyte 16 times
@ given:  const DESCRIPTOR = RAM+0x2000c02
@ expect: kind=assertion rule=wrong-pa va=0x1100000 pa=RAM+0x2000000
@ expect: kind=assertion rule=alias

        .include "map-pte.inc"
