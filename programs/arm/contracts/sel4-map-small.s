@ Writes one small-page descriptor through a window. V's slices of that word become V's mapping; the rest are left over.
@ given: from "fixture.inc"
@ given: const CAP = 0x1122334455667788
@ pre:   holds SLOT u64 _ * maps WINDOW..+4 -> PTE * phys PTE u32 _ * slices V..+4K of PDE u32 RAM+0x8001
@ frame: remaps V..+4K
@ call:  map_pte(SLOT, WINDOW, FRAME+SMALL, 1)
@ post:  holds SLOT u64 CAP * maps WINDOW..+4 -> PTE * maps V..+4K -> FRAME small
@        * slices ~V..+4K of PTE u32 FRAME+SMALL * result = 0

@ test:   maps the page, and owns as much afterwards as before
@ frame:  exact
@ expect: trace V = [PDE, PTE]
@ expect: clean

@ test:    one round too many maps the next page too
@ options: --defsym EXTRA_ROUNDS=1
@ expect:  kind=assertion rule=frame-write pa=PTE+4
@ expect:  kind=assertion rule=frame-mapping va=V+4K text="0x00411000..+0x1000"

@ test:    the slot's second half is not the routine's
@ options: --defsym WHOLE_SLOT=1
@ expect:  kind=assertion rule=frame-write pa=RAM+0x20108

@ test:   a table that two megabytes share maps a second page
@ given:  phys PDE+4 u32 RAM+0x8001
@ expect: kind=assertion rule=frame-mapping va=0x510000 text="0x00510000..+0x1000"

        .include "map-pte.inc"
