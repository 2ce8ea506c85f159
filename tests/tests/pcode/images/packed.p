; Each instruction on bytes, and a packed variable that the host reads.
.bytes text "packed"
.words table 1684234849 1751606885      ; "abcdefgh"
.export name: packed string[7] = 5
        ssp 9
        ldc a 5
        ldc i 1
        ixb
        ldc a text
        ldc i 6
        copyb
        ldc a 20                        ; the length
        ldc i 7
        stb
        ldc i 0
        sro i 7
again:  ldc a table                     ; the last character is 'a', and then each of the others
        ldo i 7
        ixb
        ldb
        sro i 8
        ldc a 27
        ldo i 8
        ldc i 1
        fillb
        ldo i 7
        inc i 1
        dpl i
        sro i 7
        ldc i 8
        equ i
        fjp again
        ldc a 21
        ldc i 7
        outb
        ldc a 21
        ldc a text
        ldc i 6
        cmpb
        out i
        stp
