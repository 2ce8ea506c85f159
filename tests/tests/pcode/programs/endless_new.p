; The heap reaches the stack.
        ssp 6
again:  lda 0 5
        ldc i 10
        new
        ujp again
