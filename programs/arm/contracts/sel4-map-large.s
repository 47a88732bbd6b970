@ A large page needs 16 equal descriptors.
@ given: from "fixture.inc"
@ pre:   holds SLOT u64 _ * holds WINDOW..+64
@ frame: remaps V..+64K
@ call:  map_pte(SLOT, WINDOW, FRAME+LARGE, 16)
@ post:  maps V..+64K -> FRAME large * result = 0

@ test:   maps the page
@ expect: clean

@ test:    15 copies leave a hole
@ options: --defsym EXTRA_ROUNDS=-1
@ expect:  kind=assertion rule=not-mapped va=0x41f000
@ expect:  kind=assertion rule=replica pa=RAM+0x807c

@ test:    copies that count up reach the right frames, with other attributes
@ options: --defsym COUNTS_UP=1
@ expect:  kind=assertion rule=replica pa=RAM+0x8044

        .include "map-pte.inc"
