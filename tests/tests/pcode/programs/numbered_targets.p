; Jumps and calls name instructions by number; comments and labels have none.
        ssp 5 ; 0
        ujp 6 ; 1
unused:
        ssp 5 ; 2
        ldc i 8 ; 3
        out i ; 4
        retp ; 5
        mst 0 ; 6
        cup 0 2 ; 7
        ldc b f ; 8
        fjp 11 ; 9
        out i ; 10
        stp ; 11
