; `add` is called from `apply`, and still finds the variable of `outer`.
        ssp 5
        mst 0
        cup 0 outer
        stp
outer:  ssp 6
        ldc i 40
        str i 0 5
        mst 1
        ldc a add
        lda 0 0
        cup 2 apply
        retp
add:    ssp 6
        lod i 0 5
        lod i 1 5
        add i
        str i 0 0
        retf
apply:  ssp 7
        mstf 0 5
        ldc i 2
        smp 1
        cupi 0 5
        out i
        retp
