; The cells that were pushed become the first of the frame.
        ldc i 3
        ldc i 4
        ldc i 5
        ssp 7
        lod i 0 1
        out i
        ldo i 2
        out i
        ldo i 6
        out i
        hlt
