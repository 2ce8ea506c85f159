; The least that shows a probe to be a working machine.
        ldc i 6
        ldc i 7
        mul i
        chk 42 42
        stp
