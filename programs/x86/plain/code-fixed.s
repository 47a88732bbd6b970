# Code must stay mapped and unchanged while it runs. Blessing it read-only catches a patch through any alias.
# options: --machine x86
# given: const ALIAS = 0x40000000
# given: maps ALIAS..+4K -> answer
# frame: plain ro answer..end

# test:   the text is left alone
# call:   answer()
# expect: result = 42
# expect: clean

# test:   the text is patched through an alias, and the new bytes run
# call:   patch(ALIAS)
# expect: kind=plain rule=clobbered at=patch va=answer+1
# expect: result = 43

answer: mov     $42, %eax
        ret
patch:  incb    1(%rdi)
        jmp     answer
end:
