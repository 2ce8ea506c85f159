        ssp 6
        mst 0
        in i
        cup 1 square
        out i
        stp
square: ssp 6
        lod i 0 5
        dpl i
        mul i
        str i 0 0
        retf
