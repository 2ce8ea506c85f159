; A procedure follows its dynamic link to its caller's variable, and to the operand above it.
        ssp 5
        mst 0
        cup 0 outer
        stp
outer:  ssp 6
        ldc i 1
        str i 0 5
        ldc i 2
        mst 1
        cup 0 inner
        out i
        retp
inner:  ssp 6
        lda 0 5
        dec a 3
        ind a
        dpl a
        inc a 5
        ind i
        out i
        inc a 6
        dpl a
        ind i
        out i
        ldc i 3
        sto i
        retp
