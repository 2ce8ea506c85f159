; They count down from the top of STORE, where `new` begins.
        ent 4 6
        ldc a 5
        ldc i 3
        new
        ldc a -3
        ldo a 5
        equ a
        out b
        ldc i 8
        sro i -1
        ldo a 5
        inc a 2
        ind i
        out i
        ldc a -2
        ldc i 9
        sto i
        ldo i -2
        out i
        hlt
