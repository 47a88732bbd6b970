/** Instructions that read or change system state, whatever privilege they need. README.md explains the columns. */
export const SYSTEM = `
# Segment registers
8e /r           | mov        | Sw,Ev/w | loadSegment    | unsized
8c /r           | mov        | Ev/w,Sw | storeSegment   | unsized
06              | push       | ES      | pushSegment    | i64 sized
0e              | push       | CS      | pushSegment    | i64 sized
16              | push       | SS      | pushSegment    | i64 sized
1e              | push       | DS      | pushSegment    | i64 sized
0f a0           | push       | FS      | pushSegment    | d64 sized
0f a8           | push       | GS      | pushSegment    | d64 sized
07              | pop        | ES      | popSegment     | i64 sized
17              | pop        | SS      | popSegment     | i64 sized
1f              | pop        | DS      | popSegment     | i64 sized
0f a1           | pop        | FS      | popSegment     | d64 sized
0f a9           | pop        | GS      | popSegment     | d64 sized
c4 /r           | les        | Gv,Mp   | loadFarPointer | i64
c5 /r           | lds        | Gv,Mp   | loadFarPointer | i64
0f b2 /r        | lss        | Gv,Mp   | loadFarPointer
0f b4 /r        | lfs        | Gv,Mp   | loadFarPointer
0f b5 /r        | lgs        | Gv,Mp   | loadFarPointer
f3: 0f ae /0    | rdfsbase   | Ry      | rdfsbase       | long
f3: 0f ae /1    | rdgsbase   | Ry      | rdgsbase       | long
f3: 0f ae /2    | wrfsbase   | Ry      | wrfsbase       | long
f3: 0f ae /3    | wrgsbase   | Ry      | wrgsbase       | long
0f 01 =f8       | swapgs     |         | swapgs         | long

# Far transfers and interrupts
ea              | jmp        | Fp      | farJump        | i64 att=ljmp sized
ff /5           | jmp        | Mp      | farJump        | indirect att=ljmp sized
9a              | call       | Fp      | farCall        | i64 att=lcall sized
ff /3           | call       | Mp      | farCall        | indirect att=lcall sized
cb              | retf       |         | farReturn      | att=lret sized
ca              | retf       | Iw      | farReturn      | att=lret sized
cc              | int3       |         | int3
cd              | int        | Ib      | int
ce              | into       |         | into           | i64
f1              | int1       |         | int1
cf              | iret       |         | iret           | sized
0f 05           | syscall    |         | syscall
0f 07           | sysret     |         | sysret         | sized
0f 34           | sysenter   |         | sysenter
0f 35           | sysexit    |         | sysexit        | sized

# System flags
9c              | pushf      |         | pushf          | d64 sized
9d              | popf       |         | popf           | d64 sized
fa              | cli        |         | cli
fb              | sti        |         | sti
np: 0f 01 =ca   | clac       |         | clac
np: 0f 01 =cb   | stac       |         | stac

# Input and output
e4              | in         | Ab,Ib   | in
e5              | in         | Az,Ib   | in
ec              | in         | Ab,DX   | in
ed              | in         | Az,DX   | in
e6              | out        | Ib,Ab   | out
e7              | out        | Ib,Az   | out
ee              | out        | DX,Ab   | out
ef              | out        | DX,Az   | out
6c              | ins        | Yb,DX   | ins            | rep
6d              | ins        | Yz,DX   | ins            | rep
6e              | outs       | DX,Xb   | outs           | rep
6f              | outs       | DX,Xz   | outs           | rep

# Descriptor tables
0f 01 /2        | lgdt       | M       | lgdt           | sized
0f 01 /0        | sgdt       | M       | sgdt           | sized
0f 01 /3        | lidt       | M       | lidt           | sized
0f 01 /1        | sidt       | M       | sidt           | sized
0f 00 /2        | lldt       | Ew      | lldt           | unsized
0f 00 /0        | sldt       | Ev/w    | sldt           | unsized
0f 00 /3        | ltr        | Ew      | ltr            | unsized
0f 00 /1        | str        | Ev/w    | str            | unsized
0f 02 /r        | lar        | Gv,Ev/w | lar
0f 03 /r        | lsl        | Gv,Ev/w | lsl
0f 00 /4        | verr       | Ew      | verr           | unsized
0f 00 /5        | verw       | Ew      | verw           | unsized
63 /r           | arpl       | Ew,Gw   | arpl           | i64

# Control, debug and model-specific registers
0f 20 /r        | mov        | Rn,Cn   | readControl    | anymod
0f 22 /r        | mov        | Cn,Rn   | writeControl   | anymod
0f 21 /r        | mov        | Rn,Dn   | readDebug      | anymod
0f 23 /r        | mov        | Dn,Rn   | writeDebug     | anymod
0f 01 /6        | lmsw       | Ew      | lmsw           | unsized
0f 01 /4        | smsw       | Ev/w    | smsw           | unsized
0f 06           | clts       |         | clts
0f 32           | rdmsr      |         | rdmsr
0f 30           | wrmsr      |         | wrmsr
0f 33           | rdpmc      |         | rdpmc
0f 31           | rdtsc      |         | rdtsc
0f 01 =f9       | rdtscp     |         | rdtscp
0f a2           | cpuid      |         | cpuid
f4              | hlt        |         | hlt

# Caches and TLBs
0f 01 /7        | invlpg     | Mb      | invlpg         | unsized
66: 0f 38 82 /r | invpcid    | Gn,M    | invpcid
0f 08           | invd       |         | invd
0f 09           | wbinvd     |         | wbinvd
np: 0f ae /7    | clflush    | Mb      | clflush        | unsized
66: 0f ae /7    | clflushopt | Mb      | clflush        | unsized
66: 0f ae /6    | clwb       | Mb      | clflush        | unsized

# FPU and SSE set-up
9b              | fwait      |         | fwait
db =e3          | fninit     |         | fninit
db =e2          | fnclex     |         | fnclex
d9 /5           | fldcw      | Mw      | fldcw          | unsized
d9 /7           | fnstcw     | Mw      | fnstcw         | unsized
dd /7           | fnstsw     | Mw      | fnstsw         | unsized
df =e0          | fnstsw     | Aw      | fnstsw         | unsized
np: 0f 77       | emms       |         | emms
np: 0f ae /0    | fxsave     | M       | fxsave         | w0
np: 0f ae /0    | fxsave64   | M       | fxsave         | w1
np: 0f ae /1    | fxrstor    | M       | fxrstor        | w0
np: 0f ae /1    | fxrstor64  | M       | fxrstor        | w1
np: 0f ae /2    | ldmxcsr    | Md      | ldmxcsr        | unsized
np: 0f ae /3    | stmxcsr    | Md      | stmxcsr        | unsized

# Extensions that CPUID does not report
np: 0f ae /4    | xsave      | M       | unsupported    | w0
np: 0f ae /4    | xsave64    | M       | unsupported    | w1
np: 0f ae /5    | xrstor     | M       | unsupported    | w0
np: 0f ae /5    | xrstor64   | M       | unsupported    | w1
np: 0f ae /6    | xsaveopt   | M       | unsupported    | w0
np: 0f ae /6    | xsaveopt64 | M       | unsupported    | w1
np: 0f c7 /4    | xsavec     | M       | unsupported    | w0
np: 0f c7 /4    | xsavec64   | M       | unsupported    | w1
np: 0f c7 /5    | xsaves     | M       | unsupported    | w0
np: 0f c7 /5    | xsaves64   | M       | unsupported    | w1
np: 0f c7 /3    | xrstors    | M       | unsupported    | w0
np: 0f c7 /3    | xrstors64  | M       | unsupported    | w1
np: 0f 01 =d0   | xgetbv     |         | unsupported
np: 0f 01 =d1   | xsetbv     |         | unsupported
0f c7 /6        | rdrand     | Rv      | unsupported
0f c7 /7        | rdseed     | Rv      | unsupported
f3: 0f c7 /7    | rdpid      | Rn      | unsupported
0f 01 =c8       | monitor    |         | unsupported
0f 01 =c9       | mwait      |         | unsupported
np: 0f 01 =fa   | monitorx   |         | unsupported
np: 0f 01 =fb   | mwaitx     |         | unsupported
0f 01 =fc       | clzero     |         | unsupported
np: 0f 01 =e8   | serialize  |         | unsupported
np: 0f 01 =ee   | rdpkru     |         | unsupported
np: 0f 01 =ef   | wrpkru     |         | unsupported
np: 0f 01 =d5   | xend       |         | unsupported
np: 0f 01 =d6   | xtest      |         | unsupported
c6 =f8          | xabort     | Ib      | unsupported
c7 =f8          | xbegin     | Jz      | unsupported
0f aa           | rsm        |         | unsupported
0f 37           | getsec     |         | unsupported
0f 01 =c1       | vmcall     |         | unsupported
0f 01 =c2       | vmlaunch   |         | unsupported
0f 01 =c3       | vmresume   |         | unsupported
0f 01 =c4       | vmxoff     |         | unsupported
np: 0f 01 =d4   | vmfunc     |         | unsupported
np: 0f 78 /r    | vmread     | En,Gn   | unsupported
np: 0f 79 /r    | vmwrite    | Gn,En   | unsupported
np: 0f c7 /6    | vmptrld    | Mq      | unsupported
np: 0f c7 /7    | vmptrst    | Mq      | unsupported
66: 0f c7 /6    | vmclear    | Mq      | unsupported
f3: 0f c7 /6    | vmxon      | Mq      | unsupported
66: 0f 38 80 /r | invept     | Gn,Mx   | unsupported
66: 0f 38 81 /r | invvpid    | Gn,Mx   | unsupported
0f 01 =d8       | vmrun      |         | unsupported
0f 01 =d9       | vmmcall    |         | unsupported
0f 01 =da       | vmload     |         | unsupported
0f 01 =db       | vmsave     |         | unsupported
0f 01 =dc       | stgi       |         | unsupported
0f 01 =dd       | clgi       |         | unsupported
0f 01 =de       | skinit     |         | unsupported
0f 01 =df       | invlpga    |         | unsupported
np: 0f 01 =fe   | invlpgb    |         | unsupported
np: 0f 01 =ff   | tlbsync    |         | unsupported
`;
