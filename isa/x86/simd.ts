/** The MMX and SSE instructions of the two-byte opcode map. README.md explains the columns. */
export const SIMD = `
# MMX and SSE data transfer
np: 0f 10 /r | movups     | V,Wx      | moveVector | unaligned
66: 0f 10 /r | movupd     | V,Wx      | moveVector | unaligned
f3: 0f 10 /r | movss      | V,Wd      | mergeLow
f2: 0f 10 /r | movsd      | V,Wq      | mergeLow
np: 0f 11 /r | movups     | Wx,V      | moveVector | unaligned
66: 0f 11 /r | movupd     | Wx,V      | moveVector | unaligned
f3: 0f 11 /r | movss      | Wd,V      | mergeLow
f2: 0f 11 /r | movsd      | Wq,V      | mergeLow
np: 0f 12 /r | movhlps    | V,U       | movhlps
np: 0f 12 /r | movlps     | V,Mq      | mergeLow
66: 0f 12 /r | movlpd     | V,Mq      | mergeLow
np: 0f 13 /r | movlps     | Mq,V      | mergeLow
66: 0f 13 /r | movlpd     | Mq,V      | mergeLow
np: 0f 16 /r | movlhps    | V,U       | punpcklqdq
np: 0f 16 /r | movhps     | V,Mq      | moveHigh
66: 0f 16 /r | movhpd     | V,Mq      | moveHigh
np: 0f 17 /r | movhps     | Mq,V      | moveHigh
66: 0f 17 /r | movhpd     | Mq,V      | moveHigh
np: 0f 28 /r | movaps     | V,Wx      | moveVector
66: 0f 28 /r | movapd     | V,Wx      | moveVector
np: 0f 29 /r | movaps     | Wx,V      | moveVector
66: 0f 29 /r | movapd     | Wx,V      | moveVector
np: 0f 2b /r | movntps    | Mx,V      | moveVector
66: 0f 2b /r | movntpd    | Mx,V      | moveVector
np: 0f 50 /r | movmskps   | Gy,U      | movmskps
66: 0f 50 /r | movmskpd   | Gy,U      | movmskpd
np: 0f 6e /r | movd       | P,Ed      | moveLow    | w0
np: 0f 6e /r | movq       | P,Eq      | moveLow    | w1
66: 0f 6e /r | movd       | V,Ed      | moveLow    | w0
66: 0f 6e /r | movq       | V,Eq      | moveLow    | w1
np: 0f 6f /r | movq       | P,Qq      | moveLow
66: 0f 6f /r | movdqa     | V,Wx      | moveVector
f3: 0f 6f /r | movdqu     | V,Wx      | moveVector | unaligned
np: 0f 7e /r | movd       | Ed,P      | moveLow    | w0
np: 0f 7e /r | movq       | Eq,P      | moveLow    | w1
66: 0f 7e /r | movd       | Ed,V      | moveLow    | w0
66: 0f 7e /r | movq       | Eq,V      | moveLow    | w1
f3: 0f 7e /r | movq       | V,Wq      | moveLow
np: 0f 7f /r | movq       | Qq,P      | moveLow
66: 0f 7f /r | movdqa     | Wx,V      | moveVector
f3: 0f 7f /r | movdqu     | Wx,V      | moveVector | unaligned
np: 0f c4 /r | pinsrw     | P,Ed/w,Ib | pinsrw
66: 0f c4 /r | pinsrw     | V,Ed/w,Ib | pinsrw
np: 0f c5 /r | pextrw     | Gd,N,Ib   | pextrw
66: 0f c5 /r | pextrw     | Gd,U,Ib   | pextrw
66: 0f d6 /r | movq       | Wq,V      | moveLow
f3: 0f d6 /r | movq2dq    | V,N       | moveLow
f2: 0f d6 /r | movdq2q    | P,U       | moveLow
np: 0f d7 /r | pmovmskb   | Gy,N      | pmovmskb
66: 0f d7 /r | pmovmskb   | Gy,U      | pmovmskb
np: 0f e7 /r | movntq     | Mq,P      | moveLow
66: 0f e7 /r | movntdq    | Mx,V      | moveVector
np: 0f f7 /r | maskmovq   | P,N       | maskmov
66: 0f f7 /r | maskmovdqu | V,U       | maskmov

# SSE floating-point arithmetic, logic and comparison
np: 0f 2e /r | ucomiss | V,Wd    | ucomiss
66: 0f 2e /r | ucomisd | V,Wq    | ucomisd
np: 0f 2f /r | comiss  | V,Wd    | comiss
66: 0f 2f /r | comisd  | V,Wq    | comisd
np: 0f 51 /r | sqrtps  | V,Wx    | sqrtps
66: 0f 51 /r | sqrtpd  | V,Wx    | sqrtpd
f3: 0f 51 /r | sqrtss  | V,Wd    | sqrtss
f2: 0f 51 /r | sqrtsd  | V,Wq    | sqrtsd
np: 0f 52 /r | rsqrtps | V,Wx    | rsqrtps
f3: 0f 52 /r | rsqrtss | V,Wd    | rsqrtss
np: 0f 53 /r | rcpps   | V,Wx    | rcpps
f3: 0f 53 /r | rcpss   | V,Wd    | rcpss
np: 0f 54 /r | andps   | V,Wx    | pand
66: 0f 54 /r | andpd   | V,Wx    | pand
np: 0f 55 /r | andnps  | V,Wx    | pandn
66: 0f 55 /r | andnpd  | V,Wx    | pandn
np: 0f 56 /r | orps    | V,Wx    | por
66: 0f 56 /r | orpd    | V,Wx    | por
np: 0f 57 /r | xorps   | V,Wx    | pxor
66: 0f 57 /r | xorpd   | V,Wx    | pxor
np: 0f 58 /r | addps   | V,Wx    | addps
66: 0f 58 /r | addpd   | V,Wx    | addpd
f3: 0f 58 /r | addss   | V,Wd    | addss
f2: 0f 58 /r | addsd   | V,Wq    | addsd
np: 0f 59 /r | mulps   | V,Wx    | mulps
66: 0f 59 /r | mulpd   | V,Wx    | mulpd
f3: 0f 59 /r | mulss   | V,Wd    | mulss
f2: 0f 59 /r | mulsd   | V,Wq    | mulsd
np: 0f 5c /r | subps   | V,Wx    | subps
66: 0f 5c /r | subpd   | V,Wx    | subpd
f3: 0f 5c /r | subss   | V,Wd    | subss
f2: 0f 5c /r | subsd   | V,Wq    | subsd
np: 0f 5d /r | minps   | V,Wx    | minps
66: 0f 5d /r | minpd   | V,Wx    | minpd
f3: 0f 5d /r | minss   | V,Wd    | minss
f2: 0f 5d /r | minsd   | V,Wq    | minsd
np: 0f 5e /r | divps   | V,Wx    | divps
66: 0f 5e /r | divpd   | V,Wx    | divpd
f3: 0f 5e /r | divss   | V,Wd    | divss
f2: 0f 5e /r | divsd   | V,Wq    | divsd
np: 0f 5f /r | maxps   | V,Wx    | maxps
66: 0f 5f /r | maxpd   | V,Wx    | maxpd
f3: 0f 5f /r | maxss   | V,Wd    | maxss
f2: 0f 5f /r | maxsd   | V,Wq    | maxsd
np: 0f c2 /r | cmpps   | V,Wx,Ib | cmpps
66: 0f c2 /r | cmppd   | V,Wx,Ib | cmppd
f3: 0f c2 /r | cmpss   | V,Wd,Ib | cmpss
f2: 0f c2 /r | cmpsd   | V,Wq,Ib | cmpsd

# SSE conversion
np: 0f 2a /r | cvtpi2ps  | V,Qq  | cvtpi2ps
66: 0f 2a /r | cvtpi2pd  | V,Qq  | cvtpi2pd
f3: 0f 2a /r | cvtsi2ss  | V,Ey  | cvtsi2ss
f2: 0f 2a /r | cvtsi2sd  | V,Ey  | cvtsi2sd
np: 0f 2c /r | cvttps2pi | P,Wq  | cvttps2pi
66: 0f 2c /r | cvttpd2pi | P,Wx  | cvttpd2pi
f3: 0f 2c /r | cvttss2si | Gy,Wd | cvttss2si
f2: 0f 2c /r | cvttsd2si | Gy,Wq | cvttsd2si
np: 0f 2d /r | cvtps2pi  | P,Wq  | cvtps2pi
66: 0f 2d /r | cvtpd2pi  | P,Wx  | cvtpd2pi
f3: 0f 2d /r | cvtss2si  | Gy,Wd | cvtss2si
f2: 0f 2d /r | cvtsd2si  | Gy,Wq | cvtsd2si
np: 0f 5a /r | cvtps2pd  | V,Wq  | cvtps2pd
66: 0f 5a /r | cvtpd2ps  | V,Wx  | cvtpd2ps
f3: 0f 5a /r | cvtss2sd  | V,Wd  | cvtss2sd
f2: 0f 5a /r | cvtsd2ss  | V,Wq  | cvtsd2ss
np: 0f 5b /r | cvtdq2ps  | V,Wx  | cvtdq2ps
66: 0f 5b /r | cvtps2dq  | V,Wx  | cvtps2dq
f3: 0f 5b /r | cvttps2dq | V,Wx  | cvttps2dq
66: 0f e6 /r | cvttpd2dq | V,Wx  | cvttpd2dq
f3: 0f e6 /r | cvtdq2pd  | V,Wq  | cvtdq2pd
f2: 0f e6 /r | cvtpd2dq  | V,Wx  | cvtpd2dq

# MMX and SSE shuffle, pack and unpack
np: 0f 14 /r | unpcklps   | V,Wx    | punpckldq
66: 0f 14 /r | unpcklpd   | V,Wx    | punpcklqdq
np: 0f 15 /r | unpckhps   | V,Wx    | punpckhdq
66: 0f 15 /r | unpckhpd   | V,Wx    | punpckhqdq
np: 0f 60 /r | punpcklbw  | P,Qd    | punpcklbw
66: 0f 60 /r | punpcklbw  | V,Wx    | punpcklbw
np: 0f 61 /r | punpcklwd  | P,Qd    | punpcklwd
66: 0f 61 /r | punpcklwd  | V,Wx    | punpcklwd
np: 0f 62 /r | punpckldq  | P,Qd    | punpckldq
66: 0f 62 /r | punpckldq  | V,Wx    | punpckldq
np: 0f 63 /r | packsswb   | P,Qq    | packsswb
66: 0f 63 /r | packsswb   | V,Wx    | packsswb
np: 0f 67 /r | packuswb   | P,Qq    | packuswb
66: 0f 67 /r | packuswb   | V,Wx    | packuswb
np: 0f 68 /r | punpckhbw  | P,Qq    | punpckhbw
66: 0f 68 /r | punpckhbw  | V,Wx    | punpckhbw
np: 0f 69 /r | punpckhwd  | P,Qq    | punpckhwd
66: 0f 69 /r | punpckhwd  | V,Wx    | punpckhwd
np: 0f 6a /r | punpckhdq  | P,Qq    | punpckhdq
66: 0f 6a /r | punpckhdq  | V,Wx    | punpckhdq
np: 0f 6b /r | packssdw   | P,Qq    | packssdw
66: 0f 6b /r | packssdw   | V,Wx    | packssdw
66: 0f 6c /r | punpcklqdq | V,Wx    | punpcklqdq
66: 0f 6d /r | punpckhqdq | V,Wx    | punpckhqdq
np: 0f 70 /r | pshufw     | P,Qq,Ib | pshuflw
66: 0f 70 /r | pshufd     | V,Wx,Ib | pshufd
f3: 0f 70 /r | pshufhw    | V,Wx,Ib | pshufhw
f2: 0f 70 /r | pshuflw    | V,Wx,Ib | pshuflw
np: 0f c6 /r | shufps     | V,Wx,Ib | shufps
66: 0f c6 /r | shufpd     | V,Wx,Ib | shufpd

# MMX and SSE integer arithmetic, logic and shifts
np: 0f 64 /r | pcmpgtb | P,Qq | pcmpgtb
66: 0f 64 /r | pcmpgtb | V,Wx | pcmpgtb
np: 0f 65 /r | pcmpgtw | P,Qq | pcmpgtw
66: 0f 65 /r | pcmpgtw | V,Wx | pcmpgtw
np: 0f 66 /r | pcmpgtd | P,Qq | pcmpgtd
66: 0f 66 /r | pcmpgtd | V,Wx | pcmpgtd
np: 0f 71 /2 | psrlw   | N,Ib | psrlw
66: 0f 71 /2 | psrlw   | U,Ib | psrlw
np: 0f 71 /4 | psraw   | N,Ib | psraw
66: 0f 71 /4 | psraw   | U,Ib | psraw
np: 0f 71 /6 | psllw   | N,Ib | psllw
66: 0f 71 /6 | psllw   | U,Ib | psllw
np: 0f 72 /2 | psrld   | N,Ib | psrld
66: 0f 72 /2 | psrld   | U,Ib | psrld
np: 0f 72 /4 | psrad   | N,Ib | psrad
66: 0f 72 /4 | psrad   | U,Ib | psrad
np: 0f 72 /6 | pslld   | N,Ib | pslld
66: 0f 72 /6 | pslld   | U,Ib | pslld
np: 0f 73 /2 | psrlq   | N,Ib | psrlq
66: 0f 73 /2 | psrlq   | U,Ib | psrlq
66: 0f 73 /3 | psrldq  | U,Ib | psrldq
np: 0f 73 /6 | psllq   | N,Ib | psllq
66: 0f 73 /6 | psllq   | U,Ib | psllq
66: 0f 73 /7 | pslldq  | U,Ib | pslldq
np: 0f 74 /r | pcmpeqb | P,Qq | pcmpeqb
66: 0f 74 /r | pcmpeqb | V,Wx | pcmpeqb
np: 0f 75 /r | pcmpeqw | P,Qq | pcmpeqw
66: 0f 75 /r | pcmpeqw | V,Wx | pcmpeqw
np: 0f 76 /r | pcmpeqd | P,Qq | pcmpeqd
66: 0f 76 /r | pcmpeqd | V,Wx | pcmpeqd
np: 0f d1 /r | psrlw   | P,Qq | psrlw
66: 0f d1 /r | psrlw   | V,Wx | psrlw
np: 0f d2 /r | psrld   | P,Qq | psrld
66: 0f d2 /r | psrld   | V,Wx | psrld
np: 0f d3 /r | psrlq   | P,Qq | psrlq
66: 0f d3 /r | psrlq   | V,Wx | psrlq
np: 0f d4 /r | paddq   | P,Qq | paddq
66: 0f d4 /r | paddq   | V,Wx | paddq
np: 0f d5 /r | pmullw  | P,Qq | pmullw
66: 0f d5 /r | pmullw  | V,Wx | pmullw
np: 0f d8 /r | psubusb | P,Qq | psubusb
66: 0f d8 /r | psubusb | V,Wx | psubusb
np: 0f d9 /r | psubusw | P,Qq | psubusw
66: 0f d9 /r | psubusw | V,Wx | psubusw
np: 0f da /r | pminub  | P,Qq | pminub
66: 0f da /r | pminub  | V,Wx | pminub
np: 0f db /r | pand    | P,Qq | pand
66: 0f db /r | pand    | V,Wx | pand
np: 0f dc /r | paddusb | P,Qq | paddusb
66: 0f dc /r | paddusb | V,Wx | paddusb
np: 0f dd /r | paddusw | P,Qq | paddusw
66: 0f dd /r | paddusw | V,Wx | paddusw
np: 0f de /r | pmaxub  | P,Qq | pmaxub
66: 0f de /r | pmaxub  | V,Wx | pmaxub
np: 0f df /r | pandn   | P,Qq | pandn
66: 0f df /r | pandn   | V,Wx | pandn
np: 0f e0 /r | pavgb   | P,Qq | pavgb
66: 0f e0 /r | pavgb   | V,Wx | pavgb
np: 0f e1 /r | psraw   | P,Qq | psraw
66: 0f e1 /r | psraw   | V,Wx | psraw
np: 0f e2 /r | psrad   | P,Qq | psrad
66: 0f e2 /r | psrad   | V,Wx | psrad
np: 0f e3 /r | pavgw   | P,Qq | pavgw
66: 0f e3 /r | pavgw   | V,Wx | pavgw
np: 0f e4 /r | pmulhuw | P,Qq | pmulhuw
66: 0f e4 /r | pmulhuw | V,Wx | pmulhuw
np: 0f e5 /r | pmulhw  | P,Qq | pmulhw
66: 0f e5 /r | pmulhw  | V,Wx | pmulhw
np: 0f e8 /r | psubsb  | P,Qq | psubsb
66: 0f e8 /r | psubsb  | V,Wx | psubsb
np: 0f e9 /r | psubsw  | P,Qq | psubsw
66: 0f e9 /r | psubsw  | V,Wx | psubsw
np: 0f ea /r | pminsw  | P,Qq | pminsw
66: 0f ea /r | pminsw  | V,Wx | pminsw
np: 0f eb /r | por     | P,Qq | por
66: 0f eb /r | por     | V,Wx | por
np: 0f ec /r | paddsb  | P,Qq | paddsb
66: 0f ec /r | paddsb  | V,Wx | paddsb
np: 0f ed /r | paddsw  | P,Qq | paddsw
66: 0f ed /r | paddsw  | V,Wx | paddsw
np: 0f ee /r | pmaxsw  | P,Qq | pmaxsw
66: 0f ee /r | pmaxsw  | V,Wx | pmaxsw
np: 0f ef /r | pxor    | P,Qq | pxor
66: 0f ef /r | pxor    | V,Wx | pxor
np: 0f f1 /r | psllw   | P,Qq | psllw
66: 0f f1 /r | psllw   | V,Wx | psllw
np: 0f f2 /r | pslld   | P,Qq | pslld
66: 0f f2 /r | pslld   | V,Wx | pslld
np: 0f f3 /r | psllq   | P,Qq | psllq
66: 0f f3 /r | psllq   | V,Wx | psllq
np: 0f f4 /r | pmuludq | P,Qq | pmuludq
66: 0f f4 /r | pmuludq | V,Wx | pmuludq
np: 0f f5 /r | pmaddwd | P,Qq | pmaddwd
66: 0f f5 /r | pmaddwd | V,Wx | pmaddwd
np: 0f f6 /r | psadbw  | P,Qq | psadbw
66: 0f f6 /r | psadbw  | V,Wx | psadbw
np: 0f f8 /r | psubb   | P,Qq | psubb
66: 0f f8 /r | psubb   | V,Wx | psubb
np: 0f f9 /r | psubw   | P,Qq | psubw
66: 0f f9 /r | psubw   | V,Wx | psubw
np: 0f fa /r | psubd   | P,Qq | psubd
66: 0f fa /r | psubd   | V,Wx | psubd
np: 0f fb /r | psubq   | P,Qq | psubq
66: 0f fb /r | psubq   | V,Wx | psubq
np: 0f fc /r | paddb   | P,Qq | paddb
66: 0f fc /r | paddb   | V,Wx | paddb
np: 0f fd /r | paddw   | P,Qq | paddw
66: 0f fd /r | paddw   | V,Wx | paddw
np: 0f fe /r | paddd   | P,Qq | paddd
66: 0f fe /r | paddd   | V,Wx | paddd

# SSE3
f3: 0f 12 /r | movsldup | V,Wx | movsldup
f2: 0f 12 /r | movddup  | V,Wq | movddup
f3: 0f 16 /r | movshdup | V,Wx | movshdup
66: 0f 7c /r | haddpd   | V,Wx | haddpd
f2: 0f 7c /r | haddps   | V,Wx | haddps
66: 0f 7d /r | hsubpd   | V,Wx | hsubpd
f2: 0f 7d /r | hsubps   | V,Wx | hsubps
66: 0f d0 /r | addsubpd | V,Wx | addsubpd
f2: 0f d0 /r | addsubps | V,Wx | addsubps
f2: 0f f0 /r | lddqu    | V,M  | moveVector | unaligned

# AMD's 3DNow! and SSE4A
0f 0e        | femms   |      | absentExtension
f3: 0f 2b /r | movntss | Md,V | absentExtension
f2: 0f 2b /r | movntsd | Mq,V | absentExtension
`;
