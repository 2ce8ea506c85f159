; The stack reaches the heap.
        ssp 6
        lda 0 5
        ldc i 100
        new
again:  lod i 0 5
        ujp again
