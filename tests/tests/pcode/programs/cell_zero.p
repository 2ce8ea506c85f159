; Cell 0 serves as a register. The operand that was loaded from it keeps its old value.
        ssp 5
        ldc i 1
        sro i 0
        mst 0
        cup 0 outer
        lod i 0 0
        out i
        hlt
outer:  ssp 5
        ldo i 0
        mst 1
        cup 0 inner
        ldo i 0
        out i
        out i
        retp
inner:  ssp 5
        ldc a 0
        ldc i 2
        sto i
        retp
