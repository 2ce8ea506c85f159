; Small enough to follow with `pmachine run -O0 --trace`: calls a function, and prints 49.
        ssp 5
        mst 0           ; the frame of the call
        ldc i 7         ; its argument
        cup 1 square
        out i
        ldc c '\n'
        out c
        stp

square: ssp 6
        lod i 0 5
        dpl i
        mul i
        str i 0 0       ; the result
        retf
