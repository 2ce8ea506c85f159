; Missing, surplus and of the wrong sort.
        add
        add b
        lod i 0
        ldc i
        stp 1
        ldc i one
        ldc b yes
        ldc c 'ab'
        ldc r 1,5
        ssp -1
        lda x 5
        cupi 0 5 g
        err broken 0 "m"
        err range 4 "m"
        err range 0 "m
