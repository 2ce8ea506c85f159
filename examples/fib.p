; Recursive Fibonacci, by the book's schemes. It prints 832040.
;
;   program;
;     function fib(n: integer): integer;
;       if n < 2 then return n else return fib(n - 1) + fib(n - 2) fi;
;     write(fib(30))

        ssp 5                   ; the five cells that begin every frame
        sep 6
        ujp main

fib:    ssp 6                   ; n is at 5
        sep 8
        lda 0 5                 ; if n < 2
        ind i
        ldc i 2
        les i
        fjp else
        lda 0 5                 ; then return n
        ind i
        str i 0 0
        ujp fi
else:   mst 1                   ; else fib(n - 1)
        lda 0 5
        ind i
        ldc i 1
        sub i
        cup 1 fib
        mst 1                   ; + fib(n - 2)
        lda 0 5
        ind i
        ldc i 2
        sub i
        cup 1 fib
        add i
        str i 0 0
fi:     retf

main:   mst 0
        ldc i 30
        cup 1 fib
        out i
        ldc c '\n'
        out c
        stp
