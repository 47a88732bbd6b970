# Maps a page and allocates the missing tables on the way, after Kuru and Gordon, "Modal Abstractions for
# Virtualizing Memory Addresses", section 5.3. Nothing needs invalidating, provided that each table is
# cleared before it is linked. Linked first, a recycled frame's old entries are live for a moment.
# expect: kind=tlb-stale severity=error evidence=possible
	.include "harness.inc"
	.include "offset-map.inc"
	.globl	victim, culprit
	.set	NEW, 0x123456789000

main:	make_offset_map
	# The third frame of the pool was a page table before, and still holds an entry.
	movq	$frame4 + PTE_RW, POOL + 0x2000 + 8 * ((NEW >> 12) & 511)(%r15)

	movabsq	$NEW, %rbx
	movl	$frame1, %esi
	call	map_page
victim:	movl	(%rbx), %eax
	check	V1

	addq	$0x1000, %rbx			# the same tables serve its neighbour
	movl	$frame2, %esi
	call	map_page
	check	V2, (%rbx)
	check	POOL + 0x3000, next_free
	jmp	pass

map_page:					# %rbx: the address; %rsi: the frame
	movq	%cr3, %rdx
	addq	%r15, %rdx
	movl	$39, %ecx
1:	entry_of %rdx, %rbx, %cl
	cmpl	$12, %ecx
	je	2f
	call	next_table
	subl	$9, %ecx
	jmp	1b
2:	orq	$PTE_RW, %rsi
	movq	%rsi, (%rax)
	ret

next_table:					# %rax: an entry; returns the table behind it in %rdx
	testb	$PG_P, (%rax)
	jnz	2f
	movq	next_free, %rdx
	addq	$0x1000, next_free
	leaq	TABLE(%rdx), %r8
	addq	%r15, %rdx
.ifndef FIXED
	movq	%r8, (%rax)
.endif
	movl	$511, %edi
1:
culprit:
	movq	$0, (%rdx, %rdi, 8)
	decl	%edi
	jns	1b
.ifdef FIXED
	movq	%r8, (%rax)
.endif
2:	movq	(%rax), %rdx
	andq	%r14, %rdx
	addq	%r15, %rdx
	ret

	.data
next_free:
	.quad	POOL
