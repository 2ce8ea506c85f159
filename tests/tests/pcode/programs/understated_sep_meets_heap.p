; `new` may not take cells that are above EP but hold operands.
        ssp 6
        sep 0
        ldc i 1
        ldc i 2
        ldc i 3
        ldc a 5
        ldc i 65528
        new
        stp
