; A run may not fall off the end.
        ldc i 1
        out i ; here
