// AT&T syntax swaps the names of the reversed forms that write st(i).
/** The x87 instructions, apart from those that set the unit up. They are named but do not run. README.md explains the columns. */
export const X87 = `
# x87 data transfer
d9 /0  | fld      | Md     | x87 | att=flds
dd /0  | fld      | Mq     | x87 | att=fldl
db /5  | fld      | Mt     | x87 | att=fldt
d9 /2  | fst      | Md     | x87 | att=fsts
dd /2  | fst      | Mq     | x87 | att=fstl
d9 /3  | fstp     | Md     | x87 | att=fstps
dd /3  | fstp     | Mq     | x87 | att=fstpl
db /7  | fstp     | Mt     | x87 | att=fstpt
df /0  | fild     | Mw     | x87 | att=filds
db /0  | fild     | Md     | x87 | att=fildl
df /5  | fild     | Mq     | x87 | att=fildll
df /2  | fist     | Mw     | x87 | att=fists
db /2  | fist     | Md     | x87 | att=fistl
df /3  | fistp    | Mw     | x87 | att=fistps
db /3  | fistp    | Md     | x87 | att=fistpl
df /7  | fistp    | Mq     | x87 | att=fistpll
df /1  | fisttp   | Mw     | x87 | att=fisttps
db /1  | fisttp   | Md     | x87 | att=fisttpl
dd /1  | fisttp   | Mq     | x87 | att=fisttpll
df /4  | fbld     | Mt     | x87
df /6  | fbstp    | Mt     | x87
d9 /0  | fld      | STi    | x87
dd /2  | fst      | STi    | x87
dd /3  | fstp     | STi    | x87
d9 /1  | fxch     | STi    | x87
d9 /3  | fstp     | STi    | x87 | alias
df /2  | fstp     | STi    | x87 | alias
df /3  | fstp     | STi    | x87 | alias
dd /1  | fxch     | STi    | x87 | alias
df /1  | fxch     | STi    | x87 | alias
da /0  | fcmovb   | ST,STi | x87
db /0  | fcmovnb  | ST,STi | x87
da /1  | fcmove   | ST,STi | x87
db /1  | fcmovne  | ST,STi | x87
da /2  | fcmovbe  | ST,STi | x87
db /2  | fcmovnbe | ST,STi | x87
da /3  | fcmovu   | ST,STi | x87
db /3  | fcmovnu  | ST,STi | x87

# x87 arithmetic and comparison
d8 /0  | fadd     | Md     | x87 | att=fadds
dc /0  | fadd     | Mq     | x87 | att=faddl
de /0  | fiadd    | Mw     | x87 | att=fiadds
da /0  | fiadd    | Md     | x87 | att=fiaddl
d8 /0  | fadd     | ST,STi | x87
dc /0  | fadd     | STi,ST | x87
de /0  | faddp    | STi,ST | x87
d8 /1  | fmul     | Md     | x87 | att=fmuls
dc /1  | fmul     | Mq     | x87 | att=fmull
de /1  | fimul    | Mw     | x87 | att=fimuls
da /1  | fimul    | Md     | x87 | att=fimull
d8 /1  | fmul     | ST,STi | x87
dc /1  | fmul     | STi,ST | x87
de /1  | fmulp    | STi,ST | x87
d8 /2  | fcom     | Md     | x87 | att=fcoms
dc /2  | fcom     | Mq     | x87 | att=fcoml
de /2  | ficom    | Mw     | x87 | att=ficoms
da /2  | ficom    | Md     | x87 | att=ficoml
d8 /2  | fcom     | STi    | x87
dc /2  | fcom     | STi    | x87 | alias
d8 /3  | fcomp    | Md     | x87 | att=fcomps
dc /3  | fcomp    | Mq     | x87 | att=fcompl
de /3  | ficomp   | Mw     | x87 | att=ficomps
da /3  | ficomp   | Md     | x87 | att=ficompl
d8 /3  | fcomp    | STi    | x87
dc /3  | fcomp    | STi    | x87 | alias
d8 /4  | fsub     | Md     | x87 | att=fsubs
dc /4  | fsub     | Mq     | x87 | att=fsubl
de /4  | fisub    | Mw     | x87 | att=fisubs
da /4  | fisub    | Md     | x87 | att=fisubl
d8 /4  | fsub     | ST,STi | x87
dc /5  | fsub     | STi,ST | x87 | att=fsubr
de /5  | fsubp    | STi,ST | x87 | att=fsubrp
d8 /5  | fsubr    | Md     | x87 | att=fsubrs
dc /5  | fsubr    | Mq     | x87 | att=fsubrl
de /5  | fisubr   | Mw     | x87 | att=fisubrs
da /5  | fisubr   | Md     | x87 | att=fisubrl
d8 /5  | fsubr    | ST,STi | x87
dc /4  | fsubr    | STi,ST | x87 | att=fsub
de /4  | fsubrp   | STi,ST | x87 | att=fsubp
d8 /6  | fdiv     | Md     | x87 | att=fdivs
dc /6  | fdiv     | Mq     | x87 | att=fdivl
de /6  | fidiv    | Mw     | x87 | att=fidivs
da /6  | fidiv    | Md     | x87 | att=fidivl
d8 /6  | fdiv     | ST,STi | x87
dc /7  | fdiv     | STi,ST | x87 | att=fdivr
de /7  | fdivp    | STi,ST | x87 | att=fdivrp
d8 /7  | fdivr    | Md     | x87 | att=fdivrs
dc /7  | fdivr    | Mq     | x87 | att=fdivrl
de /7  | fidivr   | Mw     | x87 | att=fidivrs
da /7  | fidivr   | Md     | x87 | att=fidivrl
d8 /7  | fdivr    | ST,STi | x87
dc /6  | fdivr    | STi,ST | x87 | att=fdiv
de /6  | fdivrp   | STi,ST | x87 | att=fdivp
de /2  | fcomp    | STi    | x87 | alias
de =d9 | fcompp   |        | x87
dd /4  | fucom    | STi    | x87
dd /5  | fucomp   | STi    | x87
da =e9 | fucompp  |        | x87
db /6  | fcomi    | ST,STi | x87
df /6  | fcomip   | ST,STi | x87
db /5  | fucomi   | ST,STi | x87
df /5  | fucomip  | ST,STi | x87
d9 =e0 | fchs     |        | x87
d9 =e1 | fabs     |        | x87
d9 =e4 | ftst     |        | x87
d9 =e5 | fxam     |        | x87
d9 =e8 | fld1     |        | x87
d9 =e9 | fldl2t   |        | x87
d9 =ea | fldl2e   |        | x87
d9 =eb | fldpi    |        | x87
d9 =ec | fldlg2   |        | x87
d9 =ed | fldln2   |        | x87
d9 =ee | fldz     |        | x87
d9 =f0 | f2xm1    |        | x87
d9 =f1 | fyl2x    |        | x87
d9 =f2 | fptan    |        | x87
d9 =f3 | fpatan   |        | x87
d9 =f4 | fxtract  |        | x87
d9 =f5 | fprem1   |        | x87
d9 =f6 | fdecstp  |        | x87
d9 =f7 | fincstp  |        | x87
d9 =f8 | fprem    |        | x87
d9 =f9 | fyl2xp1  |        | x87
d9 =fa | fsqrt    |        | x87
d9 =fb | fsincos  |        | x87
d9 =fc | frndint  |        | x87
d9 =fd | fscale   |        | x87
d9 =fe | fsin     |        | x87
d9 =ff | fcos     |        | x87

# x87 control
dd /0  | ffree    | STi    | x87
df /0  | ffreep   | STi    | x87
d9 =d0 | fnop     |        | x87
d9 /4  | fldenv   | M      | x87
d9 /6  | fnstenv  | M      | x87
dd /4  | frstor   | M      | x87
dd /6  | fnsave   | M      | x87
db =e0 | fneni    |        | x87
db =e1 | fndisi   |        | x87
db =e4 | fnsetpm  |        | x87
`;
