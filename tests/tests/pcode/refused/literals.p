; Each is just out of range.
        ldc i 2147483648
        ldc i -2147483649
        ldc u -1
        ldc c 256
        ldc c '€'
        ldc r 1e39
        lod i 65536 0
        inc i 99999999999999999999999
        stp
