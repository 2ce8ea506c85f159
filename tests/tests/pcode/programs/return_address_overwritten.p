; The procedure returns to another place than it was called from.
        ssp 5
        mst 0
        cup 0 p
        ldc c 'n'
        out c
        stp
other:  ldc c 'y'
        out c
        stp
p:      ssp 5
        ldc a other
        str a 0 4
        retp
