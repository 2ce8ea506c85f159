; C's `exit`.
        ssp 5
        mst 0
        cup 0 p
        ldc i 2
        out i
        hlt
p:      ssp 5
        ldc i 1
        out i
        hlt
