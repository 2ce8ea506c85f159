; a := (b + (b * c)), with a, b and c
; in the cells 5, 6 and 7. It prints 15.
        ssp 8
        ldc i 3
        sro i 6     ; b := 3
        ldc i 4
        sro i 7     ; c := 4
        ldc a 5     ; the address of a
        ldc a 6
        ind i       ; the value of b
        ldc a 6
        ind i
        ldc a 7
        ind i       ; the value of c
        mul i
        add i
        sto i
        ldo i 5
        out i
        stp
