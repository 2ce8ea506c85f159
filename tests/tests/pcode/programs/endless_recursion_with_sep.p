; Each frame has a variable, and its result is used.
        ssp 5
        sep 6
        mst 0
        ldc i 1
        cup 1 f
        out i
        stp
f:      ssp 7
        sep 7
        mst 1
        lod i 0 5
        inc i 1
        cup 1 f
        inc i 1
        str i 0 0
        retf
