/** Forms that people and compilers write but no disassembler prints, and some mistakes, under the line that sets the mode. */
export const HAND_WRITTEN = {
  ".code64": `
    movsb | movsl | movsq | movsd | rep stosq | rep; stosb | rep movsb %ds:(%rsi),%es:(%rdi) | stos %eax,(%rdi)
    lodsb | lods (%rsi),%al | lodsl (%rsi) | scasb | repne scasb | cmpsb | repz cmpsl | insb | outsw | rep outsb
    rep insl | xlat | xlatb | movsb (%esi),(%edi) | movsb %fs:(%rsi),(%rdi)
    inb $0x60 | inb %dx | inb (%dx),%al | in %dx,%al | outb %al,$0x80 | outl %eax,%dx | out %ax,(%dx) | outb $0x80
    inw $3,%ax | inl %dx
    shl %eax | shlq (%rax) | sal $1,%eax | salq $3,%rax | shld %eax,%ebx | shrdq $3,%rax,%rbx | shl %cl,(%rax)
    rolb %cl,(%rax) | imul $3,%eax | imul %ebx | imulq $300,%rax,%rbx | imul (%rax),%ecx
    int $3 | int3 | int $0x80 | iretq | iretl | iret | lretq | lret $8 | retq | ret $8 | rep ret | repz ret
    rep; nop | rep nop | rep bsf %eax,%ebx | sysretq | sysretl | sysret | sysexitl | retfq | leaveq | enter $8,$0
    pushfq | popfq | pushf | pushq $0 | pushw $1 | push $0x1234 | pushq $-1 | push %fs | pushq %gs | popq (%rax)
    movabs $1,%rax | movabsq $0x123456789,%rbx | movq $0x123456789,%rbx | mov $0xffffffff,%rax | mov $-1,%rax
    movl $-1,%eax | movl $0xffffffff,%eax | addl $0xffffffff,%eax | addq $0xffffffff,%rax | andb $~0x80,%al
    addw $0xffff,%ax | andl $0xffffff80,%ebx | andq $0xfffffffffffff000,%rax | movabs 0x123456789,%eax
    mov 0x123456789,%al | mov %rax,0x1000 | movabs %al,0x1000 | mov 0xffffffff80000000,%ebx | mov 0xfee00000,%eax
    mov 0xfee00000,%ebx | movl $0,0xfee000b0 | lea 0x80000000(%eax),%ebx
    movzbl (%rax),%eax | movzx %al,%eax | movzxb (%rax),%eax | movzb %al,%eax | movzbq %al,%rax | movzwl %ax,%eax
    movsx %eax,%rax | movsxd %eax,%rax | movslq (%rax),%rax | movsbw %al,%ax | movswq %ax,%rax | movsbl %ah,%eax
    movzx (%rax),%eax | cltq | cdqe | cqto | cqo | cwtl | cltd | movsw %ax,%eax | movzbl %ah,%r8d
    mov %ds,%eax | movw %ds,%ax | movl %ds,%eax | movw %ax,%ds | movl %eax,%ds | mov %rax,%ds | movq %ds,%rax
    movw %ds,(%rax) | mov (%rax),%es | movw (%rax),%es | movl %eax,%fs | movq %cr3,%rax | mov %rax,%cr8
    movq %rax,%dr7 | mov %db0,%rax | mov %eax,%cr0 | movl %cr0,%eax
    lgdt (%rax) | lgdtq (%rax) | lidt 8(%rip) | ltr %ax | ltrw %ax | lldt (%rax) | str %eax | str %ax | strw (%rax)
    sldt %rax | invlpg (%rax) | invlpgb | invpcid (%rax),%rbx | lar %ax,%eax | lsl %eax,%eax | lsl (%rax),%rax
    verr %ax | smsw %eax | lmsw %ax | ltr %eax
    ljmp *(%rax) | ljmpl *(%rax) | rex.W ljmp *(%rax) | rex64 ljmp *(%rax) | lcall *8(%rax) | jmp *%rax
    jmpq *(%rax) | callq *%rax | call *8(,%rax,8) | jmp *0x1000 | jmp .+2 | jz .+300 | jnc . | jrcxz . | jecxz .
    loop . | loopz . | call . | notrack jmp *%rax | bnd ret | ljmp $8,$0 | jmp %rax | jmp (%rax) | jmpl *(%rax)
    jmp *%fs:8
    setz %al | setnae (%rax) | setb %al | setbb %al | setneb (%rax) | cmovzl %eax,%ebx | cmovll %eax,%ebx
    cmovl %eax,%ebx | cmovnbeq %rax,%rbx | bswap %eax | bswapq %rax | bswapl %r8d | btl $3,(%rax) | bt $3,(%rax)
    btsq %rax,(%rbx) | lock cmpxchg16b (%rax) | lock; incl (%rax) | lock add %eax,%ebx | xchg %eax,(%rbx)
    xchg (%rbx),%eax | lock xchg (%rbx),%eax | xchg %bx,%bx | xchg %rax,%rbx | xchg %r8d,%eax | test (%rax),%eax
    testb $1,%al | test $1,%eax | testq $1,(%rax) | inc (%rax) | mov $1,(%rax) | crc32b %al,%eax | crc32l (%rax),%eax
    crc32q %rax,%rbx | crc32w %ax,%eax | popcntq %rax,%rbx
    nop | nopl (%rax) | nopw 0(%rax,%rax,1) | nopw %cs:0x0(%rax,%rax,1) | cs nopw (%rax) | mov %ds:(%rax),%eax
    mov %ss:(%rbp),%eax | mov %ds:(%rbp),%eax | mov %gs:8,%rax | mov (%r12),%eax | mov (%r13),%eax | mov (,%rax),%eax
    mov (%rax,%rbx),%eax | mov (%rax,%rbx,),%eax | mov (4+4)(%rax),%eax | mov (4),%eax | mov 4(,1),%eax
    mov -(8*2)(%rax),%eax | MOVL %EAX,%EBX | mov (%rip),%eax | mov % eax,%ebx | addr32 mov 0x80000000,%eax
    lea .(%rip),%rax
    finit | fninit | fstsw %ax | fnstsw | fstsw | fstcw (%rax) | fclex | wait | fxsave (%rax) | fxsaveq (%rax)
    fxsave64 (%rax) | fxrstorq (%rax) | ldmxcsr (%rax) | fld1 | faddp | fadd %st(1) | fsubp | fsubrp %st,%st(1)
    fadd | fsub | fsubr | fmul | fdiv | fdivr | fild (%rax) | fistp (%rax) | fiadd (%rax) | fld (%rax) | movd (%rax),%xmm1
    fnsaves (%rax) | fsavel (%rax) | frstors (%rax) | fldenvl (%rax) | fstenvs (%rax) | fcmova %st(1),%st | fcmovnae %st(1),%st
    fxch | fldt (%rax) | fildq (%rax) | fistpq (%rax) | fldl (%rax) | fstp %st(0) | fcomip %st(1),%st
    movq %rax,%xmm0 | movq %xmm0,%rax | movd %eax,%xmm0 | movq %xmm1,%xmm0 | movaps %xmm1,%xmm0 | movq (%rax),%xmm8
    movq %xmm8,(%rax) | movq %mm0,%mm1 | movq (%rax),%mm1 | cvtsi2sdl (%rax),%xmm0 | cvtsi2sdq %rax,%xmm0
    cvttsd2siq %xmm0,%rax | cmpltsd %xmm1,%xmm0 | pxor %xmm0,%xmm0 | monitor %rax,%ecx,%edx | mwait %eax,%ecx
    rdrand %eax | ud2a | prefetcht0 (%rax) | clflush (%rax) | rdfsbase %rax | xsave (%rax) | xsaveq (%rax)
    shlxq %rax,%rbx,%rcx | movntiq %rax,(%rbx) | ud1 (%eax),%eax`,
  ".code32": `
    pusha | pushal | popaw | pushfl | ljmp $8,$0x1000 | ljmpl $8,$0x1000 | jmp $8,$0x1000 | ljmpw $8,$0x1000
    lcall $8,$0 | lgdt 0x1000 | lgdtl 0x1000 | lgdtw (%eax) | inc %eax | mov 0x1000,%eax | mov %al,0x1000 | push %ds
    pushl %ds | pushw %ds | aam | aad $8 | bound %eax,(%ebx) | iret | iretl | lret | movl %cr0,%eax | jcxz .
    calll . | retl | mov (%bx,%si),%ax | mov %rax,%rbx | pushq $1 | les (%eax),%ebx | lss (%eax),%esp | arpl %ax,%bx
    sysexit | mov 0xfee00000,%ebx | mov 0xffffffff(%eax),%ebx | pushl $0xffffffff | xchg %eax,%eax | jmp *%eax
    call *(%eax) | lcall *(%eax) | mov %sil,%al | movl %eax,%ds | mov %ds,(%eax) | movl %ds,(%eax) | pushfd | iretd
    pushad`,
  ".code16": `
    ljmpl $8,$0x10000 | ljmp $0,$0x7c00 | lgdtl 0x100 | lgdt 0x100 | mov %cr0,%eax | calll . | call . | jmp .+300
    jz .+300 | retl | pushl $1 | mov (%bp),%ax | mov 0x100,%eax | mov (%eax),%ax | int $0x10 | mov %ax,%ds
    mov %eax,%ds | mov %ds,%eax | cwd | cltd | data32 ljmp $8,$0 | addr32 mov 0x10000,%ax`,
  ".code16gcc": `
    push %eax | push $1 | push %ax | pushw $1 | push %ds | pop (%eax) | pushf | popf | pusha | call . | call *%eax
    call *(%eax) | lcall $1,$2 | ret | ret $4 | retw | lret | iret | enter $4,$0 | leave | jmp .+300 | jmp *(%eax)
    ljmp $1,$2 | mov %ax,%bx | popcnt %ax,%bx`,
  ".code64; .intel_syntax noprefix": `
    mov rax,[rbx+rcx*8+16] | mov rax,QWORD PTR 16[rbx+8*rcx] | mov eax,DWORD PTR -4[rbp] | lea rax,[rip+8]
    lea rax,.[rip] | lea rax,[rip+.] | mov eax,[rax+rsp] | mov rax,fs:0x28 | mov rax,QWORD PTR fs:[0x28]
    mov rax,[gs:8] | mov eax,OFFSET FLAT:5 | call [QWORD PTR 8[rax]] | jmp rax | jmp [rax] | jmp qword ptr [rax*8+16]
    jmp fword ptr [rax] | jmp short .+4 | jmp $ | mov eax,1 shl 4 | mov eax,(1<<4)|1 | mov eax,[rax][rbx]
    mov eax,[rax+(4*2)-1] | mov eax,[(rax+1)*4] | inc [rax] | push [rax] | movzx eax,byte ptr [rax] | movzx eax,[rax]
    movsx rax,dword ptr [rax] | movsxd rax,eax | rep movsb | rep stosd | movsd | cmpsd | movsq | lodsw | insd
    movsd xmm0,[rax] | rep stos QWORD PTR [rdi],rax | movs byte ptr [rdi],byte ptr [rsi] | in al,dx | out 0xf4,eax
    out dx,al | shl eax | sal eax,1 | imul eax,3 | iretq | retfq | retf | pushfq | sysretq | lgdt [rax]
    invlpg [rax] | invlpg byte ptr [rax] | mov cr3,rax | fld qword ptr [rax] | fsubp st(1),st | fnstsw ax
    lea rax,qword ptr [rax] | mov eax,'a' | mov %eax,%ebx | movabs rax,0x123456789 | mov rax,[0x123456789]
    cmpxchg16b [rax] | cmpxchg16b xmmword ptr [rax] | sete [rax] | mov [rax],ds | nop dword ptr [rax]
    nop word ptr cs:[rax+rax] | enter 8,0 | mov eax,-1 | and rsp,-16 | and eax,~0xfff | xlatb | prefetcht0 [rax]
    movb [rax],1 | movq [rax],1 | cltq`,
  ".code32; .intel_syntax noprefix": `
    jmp 8:0x1000 | jmp 8,0x1000 | ljmp 8,0x1000 | call 8:0 | pushad | popad | pushfd | iretd | pusha | lgdt [eax]
    lgdt fword ptr [eax] | mov eax,[si+bx] | jmp far ptr [eax] | push dword ptr 5 | push word ptr 5 | push offset 5
    retf 4 | mov eax,ds:0x1000`,
};
