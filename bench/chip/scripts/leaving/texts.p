; Copies and compares cells that are constant bytes, as the strings of an image for machine 1 are.
.bytes text "word"
        ssp 10
        ldc i 2000
        str i 0 5
again:  lda 0 6
        ldc a text
        ldc i 4
        copy
        lda 0 6
        ldc a text
        ldc i 4
        cmp
        lod i 0 5
        add i
        dec i 1
        str i 0 5
        lod i 0 5
        ldc i 0
        equ i
        fjp again
        stp
