; The first programs of the book have no frame: their variables lie above the stack.
        ldc a 20
        ldc i 6
        sto i
        ldc a 21
        ldc a 20
        ind i
        ldc i 7
        mul i
        sto i
        ldo i 21
        out i
        stp
