# An add to a read-only word that holds 10 takes one #PF. The handler grants the write and stores 100.
# The whole instruction restarts, so the result is 104; 14 would mean that only its store was retried.
# A handler that repairs nothing faults for ever.
# expect: kind=fault severity=error rule=loop
	.include "harness.inc"
	.globl	victim
	.set	WORD, 0xe0000000

main:	set_gate 14, grant
	movl	$10, frame1
	movq	$frame1 + PTE_RO, pt_b
	movq	$pt_b + TABLE, spare + 8 * ((WORD >> 21) & 511)
	movq	$spare + TABLE, pdpt + 8 * (WORD >> 30)

	movl	$WORD, %ebx
victim:	addl	$4, (%rbx)
	check	104, (%rbx)
	check	1, faults
	jmp	pass

grant:
.ifdef FIXED
	incl	faults
	orq	$PG_RW, pt_b
	invlpg	(%rbx)
	movl	$100, (%rbx)
.endif
	addq	$8, %rsp
	iretq

	.data
faults:	.long	0
