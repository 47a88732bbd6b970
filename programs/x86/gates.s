# An interrupt gate clears IF and a trap gate keeps it; iretq restores it after either. Ring 3 may call
# only a gate whose DPL is 3: any other gives #GP, with the gate's number in the error code.

# test: ring 3 calls both gates
# expect: exit 0
# expect: fault none

# test: ring 3 calls a gate of DPL 0
# options: --defsym CLOSED=1
# expect: fault general-protection at=victim
# expect: exit 1
	.include "harness.inc"
	.set	IF, 1 << 9

main:	movb	$0xff, %al			# mask the PIC
	outb	%al, $0x21
	set_gate 0x40, read_flags
	set_gate 0x41, read_flags
	movb	$0xef, idt + 16 * 0x41 + 5	# a trap gate
.ifdef CLOSED
	movb	$0x8e, idt + 16 * 0x40 + 5
.endif
	enter_user user

user:	sti
victim:	int	$0x40
	check	0
	int	$0x41
	check	IF
	pushfq
	testl	$IF, (%rsp)
	jz	fail
	jmp	pass

read_flags:
	pushfq
	popq	%rax
	andl	$IF, %eax
	iretq
