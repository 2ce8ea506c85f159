; Each turn of the loop leaves a cell, as an expression statement of C does.
        ssp 5
        mst 0
        cup 0 main
        hlt
main:   ssp 6
        ldc i 1
        str i 0 5
loop:   lod i 0 5
        dpl i
        inc i 1
        str i 0 5
        lod i 0 5
        ldc i 3
        grt i
        fjp loop
        out i
        out i
        out i
        retp
