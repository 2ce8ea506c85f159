; The stack grows four cells past EP.
        ssp 5
        sep 1
        ldc i 1
        ldc i 2
        ldc i 3
        ldc i 4
        ldc i 5
        add i
        add i
        add i
        add i
        out i
        stp
