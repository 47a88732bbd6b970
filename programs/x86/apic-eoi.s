# Two self-IPIs wait in the local APIC. The higher runs first, and the lower only after its EOI. The
# APIC's registers take aligned 4-byte accesses alone, and EOI cannot be read.

# test: 0x41 runs, and then 0x40
# expect: exit 0

# test: a byte store to EOI is dropped, so 0x40 never runs
# options: --defsym BYTE_STORE=1
# expect: kind=device rule=size at=end
# expect: exit 1

# test: EOI is read
# options: --defsym READ=1
# expect: kind=device rule=write-only
	.include "harness.inc"
	.set	EOI, VA + 0xb0
	.set	ICR, VA + 0x300
	.set	TO_SELF, 1 << 18

main:	movl	$0xfee00000 + PTE_RW + 0x18, pt	# uncached
	set_gate 0x40, low
	set_gate 0x41, high
	xorl	%ebx, %ebx
	movl	$TO_SELF + 0x40, ICR
	movl	$TO_SELF + 0x41, ICR
	sti
	nop
	cli
	check	0x4140, %ebx
	jmp	pass

low:	shll	$8, %ebx
	movb	$0x40, %bl
	jmp	end
high:	movb	$0x41, %bl
	sti					# 0x40 must still wait
	nop
	check	0x41, %ebx
.ifdef READ
	movl	EOI, %eax
.endif
.ifdef BYTE_STORE
end:	movb	$0, EOI
.else
end:	movl	$0, EOI
.endif
	iretq
