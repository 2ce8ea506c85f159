; The label is reached with one cell on the stack, and then with two.
        ssp 6
again:  ldc i 7
        lod i 0 5
        ldc i 1
        equ i
        fjp join
        ldc i 8
join:   out i
        lod i 0 5
        inc i 1
        dpl i
        str i 0 5
        ldc i 2
        equ i
        fjp again
        out i
        stp
