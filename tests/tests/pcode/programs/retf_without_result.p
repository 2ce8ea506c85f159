; Each call leaves a cell that nothing wrote. The first is dropped, and the second stays.
        ssp 5
        ldc i 4
        mst 0
        cup 0 void
        pop
        out i
        mst 0
        cup 0 void
        ldc i 5
        out i
        hlt
void:   ssp 5
        ldc c '.'
        out c
        retf
