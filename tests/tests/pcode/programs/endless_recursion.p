; It has no `sep` to notice.
        ssp 5
        mst 0
        cup 0 p
        stp
p:      ssp 5
        mst 1
        cup 0 p
        retp
