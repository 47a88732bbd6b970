# Writes and reads the last byte of RAM. The next one is not there: the write vanishes.
# options: --memory 8M
# expect: kind=mem rule=unbacked severity=error
	.include "harness.inc"
	.globl	victim
	.set	RAM_END, 0x800000

main:	movb	$0x5a, RAM_END - 1
.ifndef FIXED
victim:	movb	$0x5a, RAM_END
.endif
	movzbl	RAM_END - 1, %eax
	check	0x5a
	jmp	pass
