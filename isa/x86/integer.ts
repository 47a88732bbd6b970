/** The unprivileged general-purpose instructions, under the headings of Intel's SDM, volume 1, chapter 5. README.md explains the columns. */
export const INTEGER = `
# Data transfer
88 /r               | mov         | Eb,Gb    | mov
89 /r               | mov         | Ev,Gv    | mov
8a /r               | mov         | Gb,Eb    | mov
8b /r               | mov         | Gv,Ev    | mov
a0                  | mov         | Ab,Ob    | mov
a1                  | mov         | Av,Ov    | mov
a2                  | mov         | Ob,Ab    | mov
a3                  | mov         | Ov,Av    | mov
b0+r                | mov         | Zb,Ib    | mov
b8+r                | mov         | Zv,Iv    | mov
c6 /0               | mov         | Eb,Ib    | mov
c7 /0               | mov         | Ev,Iz    | mov
0f 40+cc /r         | cmov*       | Gv,Ev    | cmov
90+r                | xchg        | Zv,Av    | xchg              | commutes
86 /r               | xchg        | Eb,Gb    | xchg              | lock commutes
87 /r               | xchg        | Ev,Gv    | xchg              | lock commutes
0f c8+r             | bswap       | Zv       | bswap             | unsized
0f c0 /r            | xadd        | Eb,Gb    | xadd              | lock
0f c1 /r            | xadd        | Ev,Gv    | xadd              | lock
0f b0 /r            | cmpxchg     | Eb,Gb    | cmpxchg           | lock
0f b1 /r            | cmpxchg     | Ev,Gv    | cmpxchg           | lock
0f c7 /1            | cmpxchg8b   | Mq       | cmpxchgPair       | lock w0 unsized
0f c7 /1            | cmpxchg16b  | Mx       | cmpxchgPair       | lock w1 unsized
50+r                | push        | Zv       | push              | d64
ff /6               | push        | Ev       | push              | d64
6a                  | push        | Is       | push              | d64
68                  | push        | Iz       | push              | d64
58+r                | pop         | Zv       | pop               | d64
8f /0               | pop         | Ev       | pop               | d64
60                  | pusha       |          | pusha             | i64 sized
61                  | popa        |          | popa              | i64 sized
98                  | cbw         |          | extendAccumulator | o16 att=cbtw
98                  | cwde        |          | extendAccumulator | o32 att=cwtl
98                  | cdqe        |          | extendAccumulator | o64 att=cltq
99                  | cwd         |          | extendIntoData    | o16 att=cwtd
99                  | cdq         |          | extendIntoData    | o32 att=cltd
99                  | cqo         |          | extendIntoData    | o64 att=cqto
0f be /r            | movsx       | Gv,Eb    | movsx             | att=movsb suffix
0f bf /r            | movsx       | Gv,Ew    | movsx             | att=movsw suffix
63 /r               | movsxd      | Gv,Ed    | movsx             | long w1 att=movsl suffix
63 /r               | movsxd      | Gv,Ez    | mov               | long w0
0f b6 /r            | movzx       | Gv,Eb    | mov               | att=movzb suffix
0f b7 /r            | movzx       | Gv,Ew    | mov               | att=movzw suffix
0f 38 f0 /r         | movbe       | Gv,Mv    | movbe             | norep
0f 38 f1 /r         | movbe       | Mv,Gv    | movbe             | norep
np: 0f c3 /r        | movnti      | My,Gy    | mov

# Binary arithmetic
00 /r               | add         | Eb,Gb    | add               | lock
01 /r               | add         | Ev,Gv    | add               | lock
02 /r               | add         | Gb,Eb    | add
03 /r               | add         | Gv,Ev    | add
83 /0               | add         | Ev,Is    | add               | lock
04                  | add         | Ab,Ib    | add
05                  | add         | Av,Iz    | add
80 /0               | add         | Eb,Ib    | add               | lock
81 /0               | add         | Ev,Iz    | add               | lock
82 /0               | add         | Eb,Ib    | add               | lock i64 alias
10 /r               | adc         | Eb,Gb    | adc               | lock
11 /r               | adc         | Ev,Gv    | adc               | lock
12 /r               | adc         | Gb,Eb    | adc
13 /r               | adc         | Gv,Ev    | adc
83 /2               | adc         | Ev,Is    | adc               | lock
14                  | adc         | Ab,Ib    | adc
15                  | adc         | Av,Iz    | adc
80 /2               | adc         | Eb,Ib    | adc               | lock
81 /2               | adc         | Ev,Iz    | adc               | lock
82 /2               | adc         | Eb,Ib    | adc               | lock i64 alias
28 /r               | sub         | Eb,Gb    | sub               | lock
29 /r               | sub         | Ev,Gv    | sub               | lock
2a /r               | sub         | Gb,Eb    | sub
2b /r               | sub         | Gv,Ev    | sub
83 /5               | sub         | Ev,Is    | sub               | lock
2c                  | sub         | Ab,Ib    | sub
2d                  | sub         | Av,Iz    | sub
80 /5               | sub         | Eb,Ib    | sub               | lock
81 /5               | sub         | Ev,Iz    | sub               | lock
82 /5               | sub         | Eb,Ib    | sub               | lock i64 alias
18 /r               | sbb         | Eb,Gb    | sbb               | lock
19 /r               | sbb         | Ev,Gv    | sbb               | lock
1a /r               | sbb         | Gb,Eb    | sbb
1b /r               | sbb         | Gv,Ev    | sbb
83 /3               | sbb         | Ev,Is    | sbb               | lock
1c                  | sbb         | Ab,Ib    | sbb
1d                  | sbb         | Av,Iz    | sbb
80 /3               | sbb         | Eb,Ib    | sbb               | lock
81 /3               | sbb         | Ev,Iz    | sbb               | lock
82 /3               | sbb         | Eb,Ib    | sbb               | lock i64 alias
38 /r               | cmp         | Eb,Gb    | cmp
39 /r               | cmp         | Ev,Gv    | cmp
3a /r               | cmp         | Gb,Eb    | cmp
3b /r               | cmp         | Gv,Ev    | cmp
83 /7               | cmp         | Ev,Is    | cmp
3c                  | cmp         | Ab,Ib    | cmp
3d                  | cmp         | Av,Iz    | cmp
80 /7               | cmp         | Eb,Ib    | cmp
81 /7               | cmp         | Ev,Iz    | cmp
82 /7               | cmp         | Eb,Ib    | cmp               | i64 alias
66: 0f 38 f6 /r     | adcx        | Gy,Ey    | adcx
f3: 0f 38 f6 /r     | adox        | Gy,Ey    | adox
f6 /5               | imul        | Eb       | imul              |                          | szap
f7 /5               | imul        | Ev       | imul              |                          | szap
0f af /r            | imul        | Gv,Ev    | imulTruncated     |                          | szap
6b /r               | imul        | Gv,Ev,Is | imulTruncated     |                          | szap
69 /r               | imul        | Gv,Ev,Iz | imulTruncated     |                          | szap
f6 /4               | mul         | Eb       | mul               |                          | szap
f7 /4               | mul         | Ev       | mul               |                          | szap
f6 /7               | idiv        | Eb       | idiv              |                          | oszapc
f7 /7               | idiv        | Ev       | idiv              |                          | oszapc
f6 /6               | div         | Eb       | div               |                          | oszapc
f7 /6               | div         | Ev       | div               |                          | oszapc
40+r                | inc         | Zv       | inc               | i64
fe /0               | inc         | Eb       | inc               | lock
ff /0               | inc         | Ev       | inc               | lock
48+r                | dec         | Zv       | dec               | i64
fe /1               | dec         | Eb       | dec               | lock
ff /1               | dec         | Ev       | dec               | lock
f6 /3               | neg         | Eb       | neg               | lock
f7 /3               | neg         | Ev       | neg               | lock

# Decimal arithmetic
27                  | daa         |          | daa               | i64                      | o
2f                  | das         |          | das               | i64                      | o
37                  | aaa         |          | aaa               | i64                      | oszp
3f                  | aas         |          | aas               | i64                      | oszp
d4                  | aam         | Ib       | aam               | i64                      | oac
d5                  | aad         | Ib       | aad               | i64                      | oac

# Logical
20 /r               | and         | Eb,Gb    | and               | lock                     | a
21 /r               | and         | Ev,Gv    | and               | lock                     | a
22 /r               | and         | Gb,Eb    | and               |                          | a
23 /r               | and         | Gv,Ev    | and               |                          | a
83 /4               | and         | Ev,Is    | and               | lock                     | a
24                  | and         | Ab,Ib    | and               |                          | a
25                  | and         | Av,Iz    | and               |                          | a
80 /4               | and         | Eb,Ib    | and               | lock                     | a
81 /4               | and         | Ev,Iz    | and               | lock                     | a
82 /4               | and         | Eb,Ib    | and               | lock i64 alias           | a
08 /r               | or          | Eb,Gb    | or                | lock                     | a
09 /r               | or          | Ev,Gv    | or                | lock                     | a
0a /r               | or          | Gb,Eb    | or                |                          | a
0b /r               | or          | Gv,Ev    | or                |                          | a
83 /1               | or          | Ev,Is    | or                | lock                     | a
0c                  | or          | Ab,Ib    | or                |                          | a
0d                  | or          | Av,Iz    | or                |                          | a
80 /1               | or          | Eb,Ib    | or                | lock                     | a
81 /1               | or          | Ev,Iz    | or                | lock                     | a
82 /1               | or          | Eb,Ib    | or                | lock i64 alias           | a
30 /r               | xor         | Eb,Gb    | xor               | lock                     | a
31 /r               | xor         | Ev,Gv    | xor               | lock                     | a
32 /r               | xor         | Gb,Eb    | xor               |                          | a
33 /r               | xor         | Gv,Ev    | xor               |                          | a
83 /6               | xor         | Ev,Is    | xor               | lock                     | a
34                  | xor         | Ab,Ib    | xor               |                          | a
35                  | xor         | Av,Iz    | xor               |                          | a
80 /6               | xor         | Eb,Ib    | xor               | lock                     | a
81 /6               | xor         | Ev,Iz    | xor               | lock                     | a
82 /6               | xor         | Eb,Ib    | xor               | lock i64 alias           | a
f6 /2               | not         | Eb       | not               | lock
f7 /2               | not         | Ev       | not               | lock

# Shift and rotate
d0 /7               | sar         | Eb,1     | sar               |                          | a
d1 /7               | sar         | Ev,1     | sar               |                          | a
d2 /7               | sar         | Eb,CL    | sar               |                          | oa
d3 /7               | sar         | Ev,CL    | sar               |                          | oa
c0 /7               | sar         | Eb,Ib    | sar               |                          | oa
c1 /7               | sar         | Ev,Ib    | sar               |                          | oa
d0 /5               | shr         | Eb,1     | shr               |                          | a
d1 /5               | shr         | Ev,1     | shr               |                          | a
d2 /5               | shr         | Eb,CL    | shr               |                          | oac
d3 /5               | shr         | Ev,CL    | shr               |                          | oac
c0 /5               | shr         | Eb,Ib    | shr               |                          | oac
c1 /5               | shr         | Ev,Ib    | shr               |                          | oac
d0 /4               | shl         | Eb,1     | shl               |                          | a
d1 /4               | shl         | Ev,1     | shl               |                          | a
d2 /4               | shl         | Eb,CL    | shl               |                          | oac
d3 /4               | shl         | Ev,CL    | shl               |                          | oac
c0 /4               | shl         | Eb,Ib    | shl               |                          | oac
c1 /4               | shl         | Ev,Ib    | shl               |                          | oac
d0 /6               | shl         | Eb,1     | shl               | alias                    | a
d1 /6               | shl         | Ev,1     | shl               | alias                    | a
d2 /6               | shl         | Eb,CL    | shl               | alias                    | oac
d3 /6               | shl         | Ev,CL    | shl               | alias                    | oac
c0 /6               | shl         | Eb,Ib    | shl               | alias                    | oac
c1 /6               | shl         | Ev,Ib    | shl               | alias                    | oac
0f ac /r            | shrd        | Ev,Gv,Ib | shrd              |                          | oa
0f ad /r            | shrd        | Ev,Gv,CL | shrd              |                          | oa
0f a4 /r            | shld        | Ev,Gv,Ib | shld              |                          | oa
0f a5 /r            | shld        | Ev,Gv,CL | shld              |                          | oa
d0 /1               | ror         | Eb,1     | ror
d1 /1               | ror         | Ev,1     | ror
d2 /1               | ror         | Eb,CL    | ror               |                          | o
d3 /1               | ror         | Ev,CL    | ror               |                          | o
c0 /1               | ror         | Eb,Ib    | ror               |                          | o
c1 /1               | ror         | Ev,Ib    | ror               |                          | o
d0 /0               | rol         | Eb,1     | rol
d1 /0               | rol         | Ev,1     | rol
d2 /0               | rol         | Eb,CL    | rol               |                          | o
d3 /0               | rol         | Ev,CL    | rol               |                          | o
c0 /0               | rol         | Eb,Ib    | rol               |                          | o
c1 /0               | rol         | Ev,Ib    | rol               |                          | o
d0 /3               | rcr         | Eb,1     | rcr
d1 /3               | rcr         | Ev,1     | rcr
d2 /3               | rcr         | Eb,CL    | rcr               |                          | o
d3 /3               | rcr         | Ev,CL    | rcr               |                          | o
c0 /3               | rcr         | Eb,Ib    | rcr               |                          | o
c1 /3               | rcr         | Ev,Ib    | rcr               |                          | o
d0 /2               | rcl         | Eb,1     | rcl
d1 /2               | rcl         | Ev,1     | rcl
d2 /2               | rcl         | Eb,CL    | rcl               |                          | o
d3 /2               | rcl         | Ev,CL    | rcl               |                          | o
c0 /2               | rcl         | Eb,Ib    | rcl               |                          | o
c1 /2               | rcl         | Ev,Ib    | rcl               |                          | o

# Bit and byte
0f a3 /r            | bt          | Ev,Gv    | bt                |                          | osap
0f ba /4            | bt          | Ev,Ib    | bt                |                          | osap
0f ab /r            | bts         | Ev,Gv    | bts               | lock                     | osap
0f ba /5            | bts         | Ev,Ib    | bts               | lock                     | osap
0f b3 /r            | btr         | Ev,Gv    | btr               | lock                     | osap
0f ba /6            | btr         | Ev,Ib    | btr               | lock                     | osap
0f bb /r            | btc         | Ev,Gv    | btc               | lock                     | osap
0f ba /7            | btc         | Ev,Ib    | btc               | lock                     | osap
0f bc /r            | bsf         | Gv,Ev    | bsf               |                          | osapc
0f bd /r            | bsr         | Gv,Ev    | bsr               |                          | osapc
0f 90+cc /r         | set*        | Eb       | set               | unsized
84 /r               | test        | Eb,Gb    | test              | commutes                 | a
85 /r               | test        | Ev,Gv    | test              | commutes                 | a
a8                  | test        | Ab,Ib    | test              |                          | a
a9                  | test        | Av,Iz    | test              |                          | a
f6 /0               | test        | Eb,Ib    | test              |                          | a
f7 /0               | test        | Ev,Iz    | test              |                          | a
f6 /1               | test        | Eb,Ib    | test              | alias                    | a
f7 /1               | test        | Ev,Iz    | test              | alias                    | a
f2: 0f 38 f0 /r     | crc32       | Gy,Eb    | crc32
f2: 0f 38 f1 /r     | crc32       | Gy,Ev    | crc32
f3: 0f b8 /r        | popcnt      | Gv,Ev    | popcnt

# BMI1 and BMI2
f3: 0f bc /r        | tzcnt       | Gv,Ev    | tzcnt             |                          | osap
f3: 0f bd /r        | lzcnt       | Gv,Ev    | lzcnt             |                          | osap
vex np: 0f 38 f2 /r | andn        | Gy,By,Ey | andn              |                          | ap
vex np: 0f 38 f7 /r | bextr       | Gy,Ey,By | bextr             |                          | sap
vex np: 0f 38 f3 /1 | blsr        | By,Ey    | blsr              |                          | ap
vex np: 0f 38 f3 /2 | blsmsk      | By,Ey    | blsmsk            |                          | ap
vex np: 0f 38 f3 /3 | blsi        | By,Ey    | blsi              |                          | ap
vex np: 0f 38 f5 /r | bzhi        | Gy,Ey,By | bzhi              |                          | ap
vex f2: 0f 38 f6 /r | mulx        | Gy,By,Ey | mulx
vex f2: 0f 38 f5 /r | pdep        | Gy,By,Ey | pdep
vex f3: 0f 38 f5 /r | pext        | Gy,By,Ey | pext
vex f2: 0f 3a f0 /r | rorx        | Gy,Ey,Ib | rorx
vex f3: 0f 38 f7 /r | sarx        | Gy,Ey,By | sarx
vex 66: 0f 38 f7 /r | shlx        | Gy,Ey,By | shlx
vex f2: 0f 38 f7 /r | shrx        | Gy,Ey,By | shrx

# Control transfer
eb                  | jmp         | Jb       | jmp               | f64
e9                  | jmp         | Jz       | jmp               | f64
ff /4               | jmp         | Ev       | jmp               | f64 indirect
70+cc               | j*          | Jb       | jcc               | f64
0f 80+cc            | j*          | Jz       | jcc               | f64
e3                  | jcxz        | Jb       | jcxz              | f64 a16
e3                  | jecxz       | Jb       | jcxz              | f64 a32
e3                  | jrcxz       | Jb       | jcxz              | f64 a64
e2                  | loop        | Jb       | loop              | f64
e1                  | loope       | Jb       | loope             | f64
e0                  | loopne      | Jb       | loopne            | f64
e8                  | call        | Jz       | call              | f64
ff /2               | call        | Ev       | call              | f64 indirect
c3                  | ret         |          | ret               | f64 sized
c2                  | ret         | Iw       | ret               | f64 sized
62 /r               | bound       | Gv,Ma    | bound             | i64 unreversed
c8                  | enter       | Iw,Ib    | enter             | d64 sized unreversed
c9                  | leave       |          | leave             | d64 sized

# String
a4                  | movs        | Yb,Xb    | movs              | rep
a5                  | movs        | Yv,Xv    | movs              | rep
a6                  | cmps        | Xb,Yb    | cmps              | repz
a7                  | cmps        | Xv,Yv    | cmps              | repz
ae                  | scas        | Ab,Yb    | scas              | repz
af                  | scas        | Av,Yv    | scas              | repz
ac                  | lods        | Ab,Xb    | lods              | rep
ad                  | lods        | Av,Xv    | lods              | rep
aa                  | stos        | Yb,Ab    | stos              | rep
ab                  | stos        | Yv,Av    | stos              | rep

# Flag control
f9                  | stc         |          | stc
f8                  | clc         |          | clc
f5                  | cmc         |          | cmc
fc                  | cld         |          | cld
fd                  | std         |          | std
9f                  | lahf        |          | lahf
9e                  | sahf        |          | sahf
d6                  | salc        |          | salc              | i64

# Miscellaneous
8d /r               | lea         | Gv,M     | lea
d7                  | xlat        | Tb       | xlat              | unsized
np: 90              | nop         |          | nop               | b0
f2: 90              | nop         |          | nop               | b0 alias
f3: 90              | pause       |          | nop               | b0
0f 1f /0            | nop         | Ev       | nop
f3: 0f 1e =fa       | endbr64     |          | nop
f3: 0f 1e =fb       | endbr32     |          | nop
0f 18 /0            | prefetchnta | Mb       | nop               | unsized
0f 18 /1            | prefetcht0  | Mb       | nop               | unsized
0f 18 /2            | prefetcht1  | Mb       | nop               | unsized
0f 18 /3            | prefetcht2  | Mb       | nop               | unsized
0f 0d /0            | prefetch    | Mb       | nop               | unsized
0f 0d /1            | prefetchw   | Mb       | nop               | unsized
0f 0d /2            | prefetchwt1 | Mb       | nop               | unsized
0f 0d /r            | prefetch    | Mb       | nop               | unsized alias
0f 18 /r            | nop         | Ev       | nop               | alias
0f 19 /r            | nop         | Ev       | nop               | alias
0f 1a /r            | nop         | Ev       | nop               | alias
0f 1b /r            | nop         | Ev       | nop               | alias
0f 1c /r            | nop         | Ev       | nop               | alias
0f 1d /r            | nop         | Ev       | nop               | alias
0f 1e /r            | nop         | Ev       | nop               | alias
0f 1f /r            | nop         | Ev       | nop               | alias
np: 0f ae =e8       | lfence      |          | nop               | anyrm
np: 0f ae =f0       | mfence      |          | nop               | anyrm
np: 0f ae =f8       | sfence      |          | nop               | anyrm
0f 0b               | ud2         |          | ud
0f b9 /r            | ud1         | Gv,Ev    | ud
0f ff /r            | ud0         | Gv,Ev    | ud
`;
