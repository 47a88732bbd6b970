# Takes a frame from the free list and maps it; then a client uses the page. Free frames form a list through a table
# with a word for each frame, so an entry's place gives its frame.
# given: from "fixture.inc"
# given: const FIRST = frames + (8*0x200)
# given: holds head u64 FIRST
# given: holds FIRST u64 FIRST+8, 0
# pre:   holds head u64 FIRST * holds FIRST u64 FIRST+8, 0 * phys FRAME..+8K * holds PTE u64 0
# frame: remaps V..+4K
# call:  map_and_use(V, PTE)
# post:  result = 0 * holds V..+4K * phys 0x1000000 + ((u64[head] - frames) << 9)..+4K
# post:  holds V u32 0xff, _, _, 0x101 * maps V+16..+4 -> FRAME+16

# test:   maps the first free frame
# expect: holds head u64 FIRST+8 * holds FIRST+8 u64 0
# expect: clean

# test:    a frame that stays on the list is both free and mapped
# options: --defsym NOT_UNLINKED=1
# expect:  kind=assertion rule=overlap pa=FRAME

# test:    an entry that is not present makes the client fault
# options: --defsym FLAGS=2
# expect:  fault page-fault at=client va=V

.ifndef FLAGS
        .equ    FLAGS, 3                # present and writable
.endif

# Points the entry at rsi to a free frame. Returns 0, or -1 if no frame is free.
alloc_map:
        mov     $-1, %rax
        mov     head, %rdx
        test    %rdx, %rdx
        jz      1f
        mov     (%rdx), %rcx
.ifndef NOT_UNLINKED
        mov     %rcx, head
.endif
        sub     $frames, %rdx
        shl     $9, %rdx
        add     $0x1000000 + FLAGS, %rdx
        mov     %rdx, (%rsi)
        xor     %eax, %eax
1:      ret

map_and_use:
        call    alloc_map
client: movl    $0xff, (%rdi)
        mov     (%rdi), %ecx
        add     $2, %ecx
        mov     %ecx, 12(%rdi)
        ret

        .bss
head:   .space  8
frames: .space  8 * 0x400
