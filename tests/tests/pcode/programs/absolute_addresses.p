; A procedure reaches one global in four ways.
        ssp 6
        mst 0
        cup 0 p
        lod i 0 5
        out i
        stp
p:      ssp 5
        ldc i 1
        sro i 5
        ldc a 5
        ldo i 5
        inc i 10
        sto i
        lod i 1 5
        inc i 100
        str i 1 5
        ldc i 5
        conv i a
        ind i
        out i
        retp
