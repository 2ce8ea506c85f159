; The table follows the label, which is not itself a `ujp`.
        ssp 6
        ldc i 2
        str i 0 5
again:  lod i 0 5
        ixj table
table:  stp
        ujp one
        ujp two
one:    ldc c 'b'
        ujp done
two:    ldc c 'c'
done:   out c
        lod i 0 5
        dec i 1
        str i 0 5
        ujp again
