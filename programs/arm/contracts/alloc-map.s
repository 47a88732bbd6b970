@ Takes a frame from the free list and maps it; then a client uses the page. The postcondition owns the frame at the
@ head of the list, so that a frame which is both free and mapped shows as an overlap.
@ given: from "fixture.inc"
@ given: const FIRST = FRAMES + (4*0x200)
@ given: holds HEAD u32 FIRST
@ given: holds FIRST u32 FIRST+4, 0
@ pre:   holds HEAD u32 FIRST * holds FIRST u32 FIRST+4, 0 * phys FRAME..+8K
@        * maps WINDOW..+4 -> PTE * phys PTE u32 _ * slices V..+4K of PDE u32 RAM+0x8001
@ frame: remaps V..+4K
@ call:  map_and_use(V)
@ post:  result = 0 * holds V..+4K * phys RAM + ((u32[HEAD] - FRAMES) << 10)..+4K
@ post:  holds V u32 0xff, _, _, 0x101
@ post:  phys PTE u32 FRAME+SMALL

@ test:   maps the first free frame
@ expect: holds HEAD u32 FIRST+4 * holds FIRST+4 u32 0
@ expect: clean

@ test:    a frame that stays on the list is both free and mapped
@ options: --defsym NOT_UNLINKED=1
@ expect:  kind=assertion rule=overlap pa=FRAME

@ test:    a descriptor with no type bits makes the client fault
@ options: --defsym NO_TYPE=1
@ expect:  fault data-abort at=client va=V
@ expect:  dfsr & 0x40f = 0b00111 * dfar = V

        .include "alloc.inc"

map_and_use:
        mov     r12, lr
        mov     r4, r0
        bl      alloc_map
        mov     r1, #0xff
client: str     r1, [r4]
        ldr     r1, [r4]
        add     r1, r1, #2
        str     r1, [r4, #12]
        bx      r12
