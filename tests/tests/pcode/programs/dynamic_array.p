; Schemes 19, 20, 33 and 34: the callee changes its copy of a 2 × 2 array, from [1, 1].
        ssp 17
        ldc a 10
        sro a 5 ; 13, less the 3 that the lower bounds add
        ldc i 4
        sro i 6
        ldc i 3
        sro i 7
        ldc i 2
        sro i 12
        ldc i 6
        sro i 15 ; [2, 1]
        mst 0
        ldc a 5
        movs 8
        cup 8 p
        ldo i 15
        out i
        stp
p:      ssp 13
        movd 5
        sep 5
        lda 0 5
        dpl i
        ind i
        ldc i 0
        ldc i 2
        add i
        ldd 7
        mul i
        ldc i 1
        add i
        ixa 1
        sli a
        dpl a
        dpl a
        ind i
        inc i 1
        sto i
        ind i
        out i
        retp
