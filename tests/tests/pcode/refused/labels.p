; Missing, repeated, in the wrong letter case, and of the wrong sort.
again:  ujp Again
        fjp nowhere
again:  cup 0 6
        ujp text
        err error 0 again
        stp
.bytes text "t"
