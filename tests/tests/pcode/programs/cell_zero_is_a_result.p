; With no `ssp` in the main program, cell 0 is the result of the function that it calls.
        mst 0
        cup 0 f
        out i
        hlt
f:      ssp 5
        ldc i 9
        sro i 0
        retf
