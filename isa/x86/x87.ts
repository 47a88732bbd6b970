// AT&T syntax swaps the names of the reversed forms that write st(i).
/** The x87 instructions, apart from those that set the unit up. README.md explains the columns. */
export const X87 = `
# x87 data transfer
d9 /0 | fld      | Md     | fld       | att=flds
dd /0 | fld      | Mq     | fld       | att=fldl
db /5 | fld      | Mt     | fld       | att=fldt
d9 /2 | fst      | Md     | fst       | att=fsts
dd /2 | fst      | Mq     | fst       | att=fstl
d9 /3 | fstp     | Md     | fst       | pop att=fstps
dd /3 | fstp     | Mq     | fst       | pop att=fstpl
db /7 | fstp     | Mt     | fst       | pop att=fstpt
df /0 | fild     | Mw     | fld       | integer att=filds
db /0 | fild     | Md     | fld       | integer att=fildl
df /5 | fild     | Mq     | fld       | integer att=fildll
df /2 | fist     | Mw     | fist      | att=fists
db /2 | fist     | Md     | fist      | att=fistl
df /3 | fistp    | Mw     | fist      | pop att=fistps
db /3 | fistp    | Md     | fist      | pop att=fistpl
df /7 | fistp    | Mq     | fist      | pop att=fistpll
df /1 | fisttp   | Mw     | fistt     | pop att=fisttps
db /1 | fisttp   | Md     | fistt     | pop att=fisttpl
dd /1 | fisttp   | Mq     | fistt     | pop att=fisttpll
df /4 | fbld     | Mt     | fbld
df /6 | fbstp    | Mt     | fbst      | pop
d9 /0 | fld      | STi    | fld
dd /2 | fst      | STi    | fst
dd /3 | fstp     | STi    | fst       | pop
d9 /1 | fxch     | STi    | fxch
d9 /3 | fstp     | STi    | fstIfFull | pop alias
df /2 | fstp     | STi    | fst       | pop alias
df /3 | fstp     | STi    | fst       | pop alias
dd /1 | fxch     | STi    | fxch      | alias
df /1 | fxch     | STi    | fxch      | alias
da /0 | fcmovb   | ST,STi | fcmov
db /0 | fcmovnb  | ST,STi | fcmov
da /1 | fcmove   | ST,STi | fcmov
db /1 | fcmovne  | ST,STi | fcmov
da /2 | fcmovbe  | ST,STi | fcmov
db /2 | fcmovnbe | ST,STi | fcmov
da /3 | fcmovu   | ST,STi | fcmov
db /3 | fcmovnu  | ST,STi | fcmov

# x87 arithmetic and comparison
d8 /0  | fadd    | Md     | fadd      | att=fadds
dc /0  | fadd    | Mq     | fadd      | att=faddl
de /0  | fiadd   | Mw     | fadd      | integer att=fiadds
da /0  | fiadd   | Md     | fadd      | integer att=fiaddl
d8 /0  | fadd    | ST,STi | fadd
dc /0  | fadd    | STi,ST | fadd
de /0  | faddp   | STi,ST | fadd      | pop
d8 /1  | fmul    | Md     | fmul      | att=fmuls
dc /1  | fmul    | Mq     | fmul      | att=fmull
de /1  | fimul   | Mw     | fmul      | integer att=fimuls
da /1  | fimul   | Md     | fmul      | integer att=fimull
d8 /1  | fmul    | ST,STi | fmul
dc /1  | fmul    | STi,ST | fmul
de /1  | fmulp   | STi,ST | fmul      | pop
d8 /2  | fcom    | Md     | fcom      | att=fcoms
dc /2  | fcom    | Mq     | fcom      | att=fcoml
de /2  | ficom   | Mw     | fcom      | integer att=ficoms
da /2  | ficom   | Md     | fcom      | integer att=ficoml
d8 /2  | fcom    | STi    | fcom
dc /2  | fcom    | STi    | fcom      | alias
d8 /3  | fcomp   | Md     | fcom      | pop att=fcomps
dc /3  | fcomp   | Mq     | fcom      | pop att=fcompl
de /3  | ficomp  | Mw     | fcom      | integer pop att=ficomps
da /3  | ficomp  | Md     | fcom      | integer pop att=ficompl
d8 /3  | fcomp   | STi    | fcom      | pop
dc /3  | fcomp   | STi    | fcom      | pop alias
d8 /4  | fsub    | Md     | fsub      | att=fsubs
dc /4  | fsub    | Mq     | fsub      | att=fsubl
de /4  | fisub   | Mw     | fsub      | integer att=fisubs
da /4  | fisub   | Md     | fsub      | integer att=fisubl
d8 /4  | fsub    | ST,STi | fsub
dc /5  | fsub    | STi,ST | fsub      | att=fsubr
de /5  | fsubp   | STi,ST | fsub      | pop att=fsubrp
d8 /5  | fsubr   | Md     | fsubr     | att=fsubrs
dc /5  | fsubr   | Mq     | fsubr     | att=fsubrl
de /5  | fisubr  | Mw     | fsubr     | integer att=fisubrs
da /5  | fisubr  | Md     | fsubr     | integer att=fisubrl
d8 /5  | fsubr   | ST,STi | fsubr
dc /4  | fsubr   | STi,ST | fsubr     | att=fsub
de /4  | fsubrp  | STi,ST | fsubr     | pop att=fsubp
d8 /6  | fdiv    | Md     | fdiv      | att=fdivs
dc /6  | fdiv    | Mq     | fdiv      | att=fdivl
de /6  | fidiv   | Mw     | fdiv      | integer att=fidivs
da /6  | fidiv   | Md     | fdiv      | integer att=fidivl
d8 /6  | fdiv    | ST,STi | fdiv
dc /7  | fdiv    | STi,ST | fdiv      | att=fdivr
de /7  | fdivp   | STi,ST | fdiv      | pop att=fdivrp
d8 /7  | fdivr   | Md     | fdivr     | att=fdivrs
dc /7  | fdivr   | Mq     | fdivr     | att=fdivrl
de /7  | fidivr  | Mw     | fdivr     | integer att=fidivrs
da /7  | fidivr  | Md     | fdivr     | integer att=fidivrl
d8 /7  | fdivr   | ST,STi | fdivr
dc /6  | fdivr   | STi,ST | fdivr     | att=fdiv
de /6  | fdivrp  | STi,ST | fdivr     | pop att=fdivp
de /2  | fcomp   | STi    | fcom      | pop alias
de =d9 | fcompp  |        | fcom      | pop2
dd /4  | fucom   | STi    | fucom
dd /5  | fucomp  | STi    | fucom     | pop
da =e9 | fucompp |        | fucom     | pop2
db /6  | fcomi   | ST,STi | fcomi
df /6  | fcomip  | ST,STi | fcomi     | pop
db /5  | fucomi  | ST,STi | fucomi
df /5  | fucomip | ST,STi | fucomi    | pop
d9 =e0 | fchs    |        | fchs
d9 =e1 | fabs    |        | fabs
d9 =e4 | ftst    |        | ftst
d9 =e5 | fxam    |        | fxam
d9 =e8 | fld1    |        | fld1
d9 =e9 | fldl2t  |        | fldl2t
d9 =ea | fldl2e  |        | fldl2e
d9 =eb | fldpi   |        | fldpi
d9 =ec | fldlg2  |        | fldlg2
d9 =ed | fldln2  |        | fldln2
d9 =ee | fldz    |        | fldz
d9 =f0 | f2xm1   |        | f2xm1
d9 =f1 | fyl2x   |        | fyl2x     | pop
d9 =f2 | fptan   |        | fptan
d9 =f3 | fpatan  |        | fpatan    | pop
d9 =f4 | fxtract |        | fxtract
d9 =f5 | fprem1  |        | fprem1
d9 =f6 | fdecstp |        | fdecstp
d9 =f7 | fincstp |        | fincstp
d9 =f8 | fprem   |        | fprem
d9 =f9 | fyl2xp1 |        | fyl2xp1   | pop
d9 =fa | fsqrt   |        | fsqrt
d9 =fb | fsincos |        | fsincos
d9 =fc | frndint |        | frndint
d9 =fd | fscale  |        | fscale
d9 =fe | fsin    |        | fsin
d9 =ff | fcos    |        | fcos

# x87 control
dd /0  | ffree   | STi | ffree
df /0  | ffreep  | STi | ffree     | pop
d9 =d0 | fnop    |     | fnop
d9 /4  | fldenv  | M   | fldenv
d9 /6  | fnstenv | M   | fnstenv
dd /4  | frstor  | M   | frstor
dd /6  | fnsave  | M   | fnsave
db =e0 | fneni   |     | fobsolete
db =e1 | fndisi  |     | fobsolete
db =e4 | fnsetpm |     | fobsolete
`;
