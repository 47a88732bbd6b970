const lines = (text: string) =>
  text
    .split(/\n| \| /)
    .map((line) => line.trim())
    .filter(Boolean);
const each = (values: string, template: (value: string) => string) =>
  values.split(" ").flatMap((value) => lines(template(value)));

/** What people write and a disassembler does not, for either instruction set. */
export const COMMON = [
  ...each(
    "add adds sub subs and ands orr orrs eors bic bics adc adcs sbcs rsb rsbs",
    (name) => `
    ${name} r0, r1 | ${name} r0, r0, r1 | ${name} r0, r1, r0 | ${name} r0, r1, r2 | ${name} r8, r1 | ${name} r1, r8
    ${name} r8, r1, r8 | ${name} r0, #1 | ${name} r0, r0, #1 | ${name} r0, r1, #1 | ${name} r0, r1, #0 | ${name} r0, #200
    ${name} r0, r1, #200 | ${name} r0, #-1 | ${name} r0, r1, #-200 | ${name} r0, r1, #0xffffff00 | ${name} r0, r1, #0x101
    ${name} r0, r1, #-0x101 | ${name} r0, r1, #~0xff000000 | ${name} r0, r1, r2, lsl #0 | ${name} r0, r1, r2, asl #2
    ${name} r0, r1, r2, lsr #32 | ${name} r0, r1, r2, rrx | ${name} r0, r1, 4 | ${name} r0, r1, $4`,
  ),
  ...each(
    "add sub",
    (name) => `
    ${name} sp, #8 | ${name} sp, sp, #508 | ${name} sp, sp, #512 | ${name} sp, #-8 | ${name} r0, sp, #8 | ${name} r0, sp, #2
    ${name} r8, sp, #8 | ${name} r0, pc, #8 | ${name} r0, pc, #2001 | ${name} sp, r0 | ${name} r0, sp, r0 | ${name} sp, sp, #4095`,
  ),
  ...each(
    "mov movs mvn mvns cmp cmn tst teq",
    (name) => `
    ${name} r0, #1 | ${name} r8, #1 | ${name} r0, #-1 | ${name} r0, #256 | ${name} r0, #0x1234 | ${name} r0, #0xffff00ff
    ${name} r0, #0x80000000 | ${name} r0, r1 | ${name} r0, r8 | ${name} r0, r1, lsl #2 | ${name} r0, r1, lsl #0
    ${name} r0, r1, asr #32 | ${name} r0, r1, ror #3 | ${name} r0, r1, rrx | ${name} r0, r0, lsl r1 | ${name} r0, r2, ror r1
    ${name} r0, #'a' | ${name} r0, #0x12345 | ${name} r0, r1, lsr #0 | ${name} r0, r1, lsl #32`,
  ),
  ...each(
    "lsl lsls lsrs asrs ror rors",
    (name) => `
    ${name} r0, #3 | ${name} r0, r1 | ${name} r0, r0, r1 | ${name} r0, r1, #3 | ${name} r0, r1, #32 | ${name} r0, r1, r0`,
  ),
  ...each(
    "ldr str ldrb strh ldrsh ldrsb",
    (name) => `
    ${name} r0, [r1] | ${name} r0, [r1, #4] | ${name} r0, [r1, #-4] | ${name} r0, [r1, #3] | ${name} r0, [r1, #200]
    ${name} r0, [r1]! | ${name} r0, [r1], #4 | ${name} r0, [r1, r2] | ${name} r0, [r1, +r2] | ${name} r0, [r1, -r2]
    ${name} r0, [sp] | ${name} r0, [sp, #8] | ${name} r8, [r1] | ${name} r0, [r1, #4096] | ${name} r0, [r1, 4]
    ${name} r0, [r1, r2, lsl #2] | ${name} r0, [r1, #+4]! | ${name} r0, [r1, #0xfffffffc]`,
  ),
  ...each(
    "ldr ldrh ldrsb adr",
    (name) => `
    ${name} r0, 1f; nop; nop; nop; .balign 4; 1: | ${name} r0, 1f; nop; .balign 4; 1: | 1: ${name} r0, 1b
    ${name} r8, 1f; .balign 8; 1: | nop; ${name} r0, 1f + 1; .balign 16; 1: | ${name} r0, 1f; .skip 1100; .balign 4; 1:`,
  ),
  ...each(
    "0 1 255 -1 0x1234 0x12345678 0xff000000 0xffffedcb 0x00ff00ff",
    (value) => `
    ldr r0, =${value}; .ltorg | ldr r8, =${value}; ldr r1, =${value}; nop; .pool`,
  ),
  ...each(
    "ldm ldmia ldmfd ldmdb ldmea stm stmea stmdb stmfd ldmib stmed",
    (name) => `
    ${name} r0!, {r1, r2} | ${name} r0, {r1-r3} | ${name} r0, {r0, r1} | ${name} sp!, {r4-r7} | ${name} sp!, {r4, lr}
    ${name} r0, {r1} | ${name} r0!, {r1} | ${name} r0!, {r8} | ${name} sp!, {r0} | ${name} sp!, {r4, pc} | ${name} sp, {r0}`,
  ),
  ...lines(`
    push {r0} | push {r8} | push {lr} | push {r4-r7, lr} | push {r4-r11, lr} | pop {pc} | pop {r8} | pop {r0, lr} | PUSH {R4, LR}
    mul r0, r1 | muls r0, r1 | muls r0, r1, r0 | muls r0, r0, r1 | mul r0, r1, r0 | neg r0, r1 | negs r0, r1 | negs r8, r1
    ldrd r0, [r2] | ldrd r0, r1, [r2] | strd r2, [sp, #-8]! | ldrd r0, r1, 1f; .balign 16; 1: | ldrexd r0, r1, [r2] | ldrex r0, [r1, #0]
    mov pc, lr | movs pc, lr | subs pc, lr, #4 | mov sp, r0 | cpy r0, r1 | nop | swi 5 | svc #5 | bkpt | bkpt #3 | udf #1 | smc #0 | hvc #0
    dsb | dsb sy | dsb ish | DMB ISHST | dmb #11 | isb | isb sy | cpsid if | cpsie aif | cpsid i, #0x13 | cps #0x13
    mrs r0, cpsr | mrs r0, APSR | mrs r0, spsr | msr cpsr_c, r0 | msr spsr_cxsf, r0 | msr cpsr, r0 | msr APSR_nzcvq, r0 | msr cpsr_c, #0xd3
    mrs r0, sp_usr | msr elr_hyp, r0 | srsdb sp!, #0x13 | srsdb #0x13! | srsfd sp!, #19 | srsia #19 | rfeia sp! | rfefd sp! | rfe r0
    mrc p15, 0, r0, c1, c0, 0 | mrc p15, #0, r0, c1, c0, #0 | mcr p15, 0, r0, cr8, cr7 | mcr 15, 0, r0, cr8, cr7, {1}
    mrc p14, 0, APSR_nzcv, c0, c1, 0 | mrc p15, 0, r15, c7, c14, 3 | mcrr p15, 0, r0, r1, c2 | MCR P15, 0, R0, C8, C7, 0
    movw r0, #:lower16:0x12345678 | movt r0, #:upper16:0x12345678 | 1: movw r0, :lower16:1b; movt r0, :upper16:1b
    ubfx r0, r1, #12, #8 | bfi r0, r1, 0, 32 | bfc r0, #31, #2 | uxtb r0, r1 | uxtb r0, r1, ror #8 | uxth r8, r1 | sdiv r0, r1
    pkhtb r0, r1, r2 | pld [r0] | pld [r0, #-4] | pld 1f; .balign 16; 1: | ldrt r0, [r1] | strbt r0, [r1] | rev r0, r1 | rrx r0, r1
    b . | bl . | blx r0 | bx lr | beq . | b 1f; 1: | bhs 1f; .skip 300; 1: | b 1f; .skip 2100; 1: | 1: .skip 252; blo 1b | 1: .skip 254; bne 1b
    it eq; moveq r0, #1 | ite ne; addne r0, r0, r1; subeq r0, #1 | itt cs; movcs r0, r1; bxhs lr | it lt; blt . | it eq; addseq r0, #1
    itete gt; lslgt r0, r1, #1; mulle r0, r1; ldrgt r0, [r1]; andle r0, r1 | it eq; ldreq r0, =1 | it eq; movne r0, r1
    mov a1, v1 | mov sb, sl | mov fp, ip | add r0, r0, #2f - 1f; 1: nop; 2: | 1: nop; 2: movs r0, #2b - 1b | ldr r0, [r1, #2f - 1f]; 1: nop; nop; 2:
    .inst 0xf3af8000 | nop; .balign 16 | .byte 1; .balign 8 | nop; .p2align 4,,3 | nop; .align
    vmov.f32 s0, #1.0 | vmov.f64 d0, #-2.5e-1 | vmov s0, s1 | vmov.f32 r0, s1 | vmov d0, r0, r1 | vmov.32 d0[1], r0 | vmov r0, d1[0]
    vcmp.f32 s0, #0 | vcmpe.f64 d0, #0.0 | vldr s0, [r0] | vldr.64 d0, [r0, #8] | vldr d0, 1f; .balign 16; 1: | vpush {d8-d15} | vpop.64 {d8}
    vldm r0, {s0, s1} | vstm r0!, {d0-d3} | vmrs APSR_nzcv, FPSCR | vmsr fpexc, r0 | vadd.f32 s0, s1 | fmstat | fmrx r0, fpscr | fmxr FPEXC, r0
    flds s0, [r0] | fstd d0, [r0] | fldmiad r0!, {d0-d15} | faddd d0, d1, d2 | fcpys s0, s1 | fsitod d0, s1 | ftosizd s0, d1 | fcvtds d0, s1`),
];

export const A32_ONLY = lines(`
  ldreqb r0, [r1] | ldrneh r0, [r1] | addeqs r0, r0, #1 | ldmeqfd sp!, {r4, pc} | strcsb r0, [r1], #1 | ldrhsb r0, [r1] | swpeqb r0, r1, [r2]
  umulleqs r0, r1, r2, r3 | ldreqsh r0, [r1] | ldreqd r0, [r2] | bleq . | blls . | bls . | bics r0, #1 | strhs r0, [r1] | mlas r0, r1, r2, r3
  mov r0, #1, 30 | add r0, r1, #4, 2 | ldr r0, [r1, #-0] | ldr r0, [r1], -r2, lsl #2 | ldmfd sp!, {r0-r12, pc}^ | stmia sp, {sp, lr}^
  adrl r0, 1f; 1: | adrl r0, 1f; .skip 0x1234; 1: | 1: .skip 0x2344; adrleq r0, 1b | ldr pc, =1f; 1: .ltorg | ldr r0, 1f; nop; 1:
  ldr r0, =1f; nop; 1: .ltorg | adr r0, 1f; nop; 1: | ldrh r0, 1f; nop; 1: | vldr s0, 1f; nop; 1: | mrs r0, cpsr_all | dsbeq | add r0, r1, r2, lsl r3`);

export const THUMB_ONLY = lines(`
  cbz r0, 1f; nop; 1: | cbnz r0, 1f; .skip 200; 1: | b.w . | b.n . | beq.w . | add.w r0, r0, #1 | adds.n r0, #1 | adds.w r0, r1 | mov.w r0, r1
  mov.n r0, #1 | ldr.w r0, [r1] | nop.w | addw r0, r1, #1 | subw r0, r1, #4095 | orn r0, #1 | tbb [pc, r0] | tbh [pc, r0, lsl #1] | addeq r0, r1
  adr.w r0, 1f; .balign 8; 1: | ldr.w r0, =0x12345678; .ltorg | push.w {r0} | push.w {r0, r1} | .inst.n 0xbf00 | .inst.w 0xf3af8000 | .inst 0xbf00
  ldr pc, =0x1234; .ltorg | ldr sp, =0x1000; .ltorg | add pc, r0 | cmp sp, r0 | rsbs.w r0, r1, #0 | ldr r0, [pc, #4] | ldr r0, [pc, #-4]`);

/** Thumb as it was written before UAL. */
export const DIVIDED_THUMB = lines(`
  mov r0, #1 | mov r0, r1 | mov r8, r1 | add r0, r1 | add r0, r1, r2 | add r0, r8 | add r0, #1 | add r0, r1, #1 | add r0, r0, #1 | add r0, #-1
  sub r0, r1 | sub sp, #8 | add r0, sp, #4 | and r0, r1 | lsl r0, r1, #2 | lsl r0, #2 | lsr r0, r1 | neg r0, r1 | mul r0, r1 | mvn r0, r1
  cmp r0, #1 | ldr r0, =0x12345678; .ltorg | ldr r0, =1; .ltorg | beq . | bl . | ldmia r0!, {r1} | push {lr} | swi 0xab | nop`);
