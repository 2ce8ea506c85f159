; The instructions and types that a compiler seldom writes, each on a value near its limits.
.import mix(a: integer, b: integer): integer
.bytes greeting "chip "
.words table 3 1 4 1 5
        ent 30 20

; unsigned and wrapping arithmetic
        ldc u 4000000000
        ldc u 7
        div u
        chku 1 4000000000
        out u
        ldc u 4000000000
        ldc u 77
        mod u
        out u
        ldc w 2147483647
        dpl w
        mul w
        ldc w -2147483648
        sub w
        neg w
        out w
        ldc i -2147483647
        ldc i 10
        emod i
        out i
        ldc i -5
        ldc i 33
        shr i
        ldc i 35
        shl i
        not i
        abs i
        out i

; conversions
        ldc u 4294967295
        conv u r
        out r
        ldc r 3.9e9
        conv r u
        out u
        ldc r -2.5
        round
        ldc i -3
        ldc i 3
        chkd
        out i

; input, constants and the host
        in i
        in u
        host mix
        out i
        in r
        ldc i 9
        out r i
        in b
        out b
        inb
        out c
        ldc a greeting
        ldc i 5
        outs

; blocks
        lda 0 5
        ldc a table
        ldc i 5
        copy
        lda 0 8
        ldc i 9
        ldc i 2
        fill
        lda 0 5
        ldc a table
        ldc i 5
        cmp
        out i
        lda 0 6
        movs 3
        sli i
        add i
        out i
        ldc i 40
        alloc
        release

; a copy of the array at 5, by a descriptor at 12: its start, its size, and no offset
        lda 0 5
        sro a 12
        ldc i 3
        sro i 13
        movd 12
        out i
        out i
        out i

; bytes, from the constants and over themselves
        lda 0 15
        ldc i 1
        ixb
        ldc a greeting
        ldc i 5
        copyb
        ldc a 63
        ldc a 61
        ldc i 5
        copyb
        ldc a 60
        ldc c '-'
        ldc i 2
        fillb
        ldc a 67
        ldc a table
        ldc i 8
        ixb
        ldb
        inc i 48
        stb
        ldc a 60
        ldc i 8
        outb
        ldc a 63
        ldc a greeting
        ldc i 5
        cmpb
        out i

; the heap
        lnp
        sro a 10
        lda 0 11
        ldc i 4
        new
        ldo a 11
        chknil
        ind i
        out i
        ldo a 10
        trim

; a jump out of a procedure
        mst 0
        cup 0 leave
        stp
leave:  ssp 5
        ldc a landing
        lda 1 0
        ljp
landing:
        ssp 20
        ldc i -7
        ldc r 0.1
        err assertion 2 "ends with {i} and {r}"
