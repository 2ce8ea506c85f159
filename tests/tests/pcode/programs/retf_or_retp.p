; One procedure returns in both ways.
        ssp 5
        ldc i 1
        mst 0
        ldc b t
        cup 1 p
        out i
        mst 0
        ldc b f
        cup 1 p
        out i
        stp
p:      ssp 6
        lod b 0 5
        fjp none
        ldc i 2
        str i 0 0
        retf
none:   retp
