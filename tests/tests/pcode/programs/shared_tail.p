; Two procedures end in the same instructions.
        ssp 5
        mst 0
        cup 0 a
        mst 0
        cup 0 b
        stp
a:      ssp 5
        ldc i 1
        ujp tail
b:      ssp 5
        ldc i 2
tail:   out i
        retp
