; The sieve of Eratosthenes, by the book's schemes. It prints 41538, the number of primes up to 500000.
;
;   program;
;     var i, j, count: integer;                     at 5, 6 and 7
;         crossed: array [2..500000] of boolean;    at 8
;     count := 0; all of crossed := false;
;     i := 2;
;     while i <= 500000 do
;       if not crossed[i] then
;         count := count + 1;
;         j := i + i;
;         while j <= 500000 do crossed[j] := true; j := j + i od
;       fi;
;       i := i + 1
;     od;
;     write(count)

        ssp 500007
        sep 3
        ldc i 0                 ; count := 0
        sro i 7
        ldc a 8                 ; all of crossed := false
        ldc b false
        ldc i 499999
        fill
        ldc a 5                 ; i := 2
        ldc i 2
        sto i
outer:  ldc a 5                 ; while i <= 500000
        ind i
        ldc i 500000
        leq i
        fjp done
        ldc a 8                 ; if not crossed[i]
        ldc a 5
        ind i
        chk 2 500000
        ixa 1
        dec a 2
        ind b
        not
        fjp next
        ldc a 7                 ; count := count + 1
        ldc a 7
        ind i
        ldc i 1
        add i
        sto i
        ldc a 6                 ; j := i + i
        ldc a 5
        ind i
        ldc a 5
        ind i
        add i
        sto i
inner:  ldc a 6                 ; while j <= 500000
        ind i
        ldc i 500000
        leq i
        fjp next
        ldc a 8                 ; crossed[j] := true
        ldc a 6
        ind i
        chk 2 500000
        ixa 1
        dec a 2
        ldc b true
        sto b
        ldc a 6                 ; j := j + i
        ldc a 6
        ind i
        ldc a 5
        ind i
        add i
        sto i
        ujp inner
next:   ldc a 5                 ; i := i + 1
        ldc a 5
        ind i
        ldc i 1
        add i
        sto i
        ujp outer
done:   ldc a 7
        ind i
        out i
        ldc c '\n'
        out c
        stp
