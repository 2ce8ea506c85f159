; Neither the main program nor the function has a `sep`, so EP stays 0 while the heap is used.
        ssp 6
        lda 0 5
        ldc i 2
        new
        lod a 0 5
        mst 0
        ldc i 6
        cup 1 square
        sto i
        lod a 0 5
        ind i
        out i
        hlt
square: ssp 6
        lod i 0 5
        lod i 0 5
        mul i
        str i 0 0
        retf
