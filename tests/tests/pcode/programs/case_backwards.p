; The book's `case`: the table ends at the label. The selector runs 0, 1, 2, and then has no arm.
        ssp 6
again:  lod i 0 5
        neg i
        ixj table ; here
zero:   ldc c 'a'
        ujp done
one:    ldc c 'b'
        ujp done
two:    ldc c 'c'
done:   out c
        lod i 0 5
        inc i 1
        str i 0 5
        ldc b f
        fjp again
        ujp two
        ujp one
table:  ujp zero
