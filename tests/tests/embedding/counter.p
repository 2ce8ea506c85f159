; The exports of a small counter. samples/ has its image at -O0, and a snapshot within `gather(100)`.
.export total: integer = 5
.export limit: 0..100 = 6
.export name: string[4] = 7
.export pair: record(on: boolean, gain: real) = 12
.export gather(n: 0..1000000): integer = gather
.export divide(n: integer): integer = divide
.export twice(skipped: array of integer, var x: integer) = twice
.export span(table: array of char): array[1..2] of integer = span
.export quit(): integer = quit
        ssp 14
        ldc i 10
        sro i 6
        stp
gather: ssp 6
again:  lod i 0 5
        ldc i 0
        grt i
        fjp done
        ldo i 5
        lod i 0 5
        add i
        sro i 5
        lod i 0 5
        dec i 1
        str i 0 5
        ujp again
done:   ldo i 5
        str i 0 0
        retf
divide: ssp 6
        ldc i 99
        sro i 5
        ldc i 100
        lod i 0 5
        div i
        str i 0 0
        retf
twice:  ssp 8
        lod a 0 7
        lod a 0 7
        ind i
        ldc i 2
        mul i
        sto i
        retp
span:   ssp 8           ; the first element, and the length
        lod a 0 7
        lod a 0 5
        ind i
        sto i
        lod a 0 7
        inc a 1
        lod i 0 6
        sto i
        retp
quit:   ssp 5
        stp
