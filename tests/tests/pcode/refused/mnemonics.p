; Each is reported, with the nearest mnemonic if one is near.
        ldcc i 1
        hlts
        ldx i 1
        ldx 0 5
        jmp l
        frobnicate
        add.s s1 s2 s3
.strikt
l:      stp
// the end
