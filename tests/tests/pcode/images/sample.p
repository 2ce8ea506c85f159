; The source of the stored images. It has every section, and code of many sorts.
.strict
.import twice(x: integer): integer
.export total: integer = 5
.export sum(n: 0..100): integer = sum
.var "total" 5 1
.var "i" 6 1
.var "node" 7 1
.var "squares" 8 4
.proc sum "sum" 1
.bytes title "sample "
.words primes 2 3 5 7

        ssp 12
        sep 8
        ldc a title
        ldc i 7
        outs
        ldc i 0
        str i 0 6
        ldc i 0
        str i 0 5
fill:   lda 0 8                 ; squares[i] := primes[i] * primes[i]
        lod i 0 6
        chk 0 3
        ixa 1
        ldc a primes
        lod i 0 6
        chk 0 3
        ixa 1
        ind i
        dpl i
        mul i
        sto i
        lod i 0 5               ; total := total + squares[i]
        lda 0 8
        lod i 0 6
        chk 0 3
        ixa 1
        ind i
        add i
        str i 0 5
        lod i 0 6
        inc i 1
        dpl i
        str i 0 6
        ldc i 3
        grt i
        fjp fill
        lod i 0 5               ; 87
        out i
        lod i 0 5               ; 87 mod 2 picks the second arm
        ldc i 2
        mod
        ixj arms
arms:   ujp even
        ujp odd
even:   ldc c '?'
        ujp chosen
odd:    ldc c ' '
chosen: out c
        lda 0 7                 ; node^ := twice(sum(10)), which is 110
        ldc i 1
        new
        lod a 0 7
        chknil
        mst 0
        ldc i 10
        cup 1 sum
        host twice
        sto i
        lod a 0 7
        ind i
        out i
        ldc c ' '
        out c
        lod i 0 5               ; 87 / 8
        conv i r
        ldc r 8.0
        div r
        out r
        mst 0
        ldc i -1
        cup 1 sum
        stp

sum:    ssp 6
        sep 8
        lod i 0 5
        ldc i 0
        les i
        fjp valid
        lod i 0 5
        err range 1 "no sum up to {i}"
valid:  ldc i 0
        str i 0 0
        lod i 0 5
        ldc i 0
        neq i
        fjp return
        lod i 0 5
        mst 1
        lod i 0 5
        dec i 1
        cup 1 sum
        add i
        str i 0 0
return: retf
