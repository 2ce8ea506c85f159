; The product of two matrices, by the book's schemes. It prints 833250000, the sum of its elements.
;
;   program;
;     var i, j, k, sum: integer;                        at 5 to 8
;         a, b, c: array [1..100, 1..100] of integer;   at 9, 10009 and 20009
;     sum := 0; all of c := 0;
;     for i, j in 1..100 do a[i, j] := i + j; b[i, j] := i - j od;
;     for i, j in 1..100 do
;       for k in 1..100 do c[i, j] := c[i, j] + a[i, k] * b[k, j] od;
;       sum := sum + c[i, j]
;     od;
;     write(sum)

        ssp 30009
        sep 5
        ldc i 0                 ; sum := 0
        sro i 8
        ldc a 20009             ; all of c := 0
        ldc i 0
        ldc i 10000
        fill
        ldc a 5                 ; for i
        ldc i 1
        sto i
l1:     ldc a 5
        ind i
        ldc i 100
        leq i
        fjp l1x
        ldc a 6                 ; for j
        ldc i 1
        sto i
l2:     ldc a 6
        ind i
        ldc i 100
        leq i
        fjp l2x
        ldc a 9                 ; a[i, j] := i + j
        ldc a 5
        ind i
        chk 1 100
        ixa 100
        ldc a 6
        ind i
        chk 1 100
        ixa 1
        dec a 101
        ldc a 5
        ind i
        ldc a 6
        ind i
        add i
        sto i
        ldc a 10009             ; b[i, j] := i - j
        ldc a 5
        ind i
        chk 1 100
        ixa 100
        ldc a 6
        ind i
        chk 1 100
        ixa 1
        dec a 101
        ldc a 5
        ind i
        ldc a 6
        ind i
        sub i
        sto i
        ldc a 6                 ; next j
        ldc a 6
        ind i
        ldc i 1
        add i
        sto i
        ujp l2
l2x:    ldc a 5                 ; next i
        ldc a 5
        ind i
        ldc i 1
        add i
        sto i
        ujp l1
l1x:    ldc a 5                 ; for i
        ldc i 1
        sto i
l3:     ldc a 5
        ind i
        ldc i 100
        leq i
        fjp l3x
        ldc a 6                 ; for j
        ldc i 1
        sto i
l4:     ldc a 6
        ind i
        ldc i 100
        leq i
        fjp l4x
        ldc a 7                 ; for k
        ldc i 1
        sto i
l5:     ldc a 7
        ind i
        ldc i 100
        leq i
        fjp l5x
        ldc a 20009             ; c[i, j] := c[i, j]
        ldc a 5
        ind i
        chk 1 100
        ixa 100
        ldc a 6
        ind i
        chk 1 100
        ixa 1
        dec a 101
        dpl a
        ind i
        ldc a 9                 ; + a[i, k]
        ldc a 5
        ind i
        chk 1 100
        ixa 100
        ldc a 7
        ind i
        chk 1 100
        ixa 1
        dec a 101
        ind i
        ldc a 10009             ; * b[k, j]
        ldc a 7
        ind i
        chk 1 100
        ixa 100
        ldc a 6
        ind i
        chk 1 100
        ixa 1
        dec a 101
        ind i
        mul i
        add i
        sto i
        ldc a 7                 ; next k
        ldc a 7
        ind i
        ldc i 1
        add i
        sto i
        ujp l5
l5x:    ldc a 8                 ; sum := sum + c[i, j]
        ldc a 8
        ind i
        ldc a 20009
        ldc a 5
        ind i
        chk 1 100
        ixa 100
        ldc a 6
        ind i
        chk 1 100
        ixa 1
        dec a 101
        ind i
        add i
        sto i
        ldc a 6                 ; next j
        ldc a 6
        ind i
        ldc i 1
        add i
        sto i
        ujp l4
l4x:    ldc a 5                 ; next i
        ldc a 5
        ind i
        ldc i 1
        add i
        sto i
        ujp l3
l3x:    ldc a 8
        ind i
        out i
        ldc c '\n'
        out c
        stp
