# Reads frame A, points the entry at frame B and reads again. Without invlpg the old frame may still
# be reached: under `--tlb sticky` it is. The tlb-* programs follow Hoffmann, "Formalising PC
# Hardware: A Model of the x86 Architecture".
# expect: kind=tlb-stale severity=error evidence=loaded
	.include "harness.inc"
	.globl	victim, culprit

main:	movq	$frame1 + PTE_RW, pt
	check	V1, VA

culprit:
	movq	$frame2 + PTE_RW, pt
.ifdef FIXED
	invlpg	VA
.endif
victim:	movl	VA, %eax
	check	V2
	jmp	pass
