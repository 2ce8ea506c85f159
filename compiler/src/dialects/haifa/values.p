; The instructions of Haifa's P-code that look at tags. Those on two numbers are in `operation.p`.

.bytes haifa.true "true"
.bytes haifa.false "false"

; real(place): makes the value there a real.
haifa.real:
        lod a 0 5
        inc a 2
        ind i
        ldc i 2
        neq i
        fjp haifa.real.done
        lod a 0 5
        lod a 0 5
        movs 2
        conv l d
        sto d
        lod a 0 5
        inc a 2
        ldc i 2
        sto i
haifa.real.done:
        retp

; align(place): boolean. If one of the two values there is a real, makes the other one too, and says so.
haifa.align:
        lod a 0 5
        inc a 2
        ind i
        lod a 0 5
        inc a 5
        ind i
        or i
        ldc i 2
        geq i
        dpl b
        str b 0 0
        fjp haifa.align.done
        mst 0
        lod a 0 5
        cup 1 haifa.real
        mst 0
        lod a 0 5
        inc a 3
        cup 1 haifa.real
haifa.align.done:
        retf

; divide(y: value): the `div` whose result is always a real.
haifa.divide:
        mst 0
        lda 0 5
        cup 1 haifa.real
        mst 0
        lda 0 5
        movs 3
        cup 3 haifa.div
        retp

haifa.neg:
        mst 0
        mst 0
        cup 0 haifa.take
        movs 3
        ldc i 2
        equ i
        fjp haifa.neg.integer
        neg d
        ldc i 2
        ujp haifa.neg.put
haifa.neg.integer:
        neg l
        ldc i 0
haifa.neg.put:
        cup 3 haifa.put
        retp

; truth(): boolean. Pops a value, and says whether it is not zero.
haifa.truth:
        mst 0
        cup 0 haifa.take
        movs 3
        ldc i 2
        equ i
        fjp haifa.truth.integer
        ldc d 0
        neq d
        str b 0 0
        retf
haifa.truth.integer:
        ldc l 0
        neq l
        str b 0 0
        retf

haifa.and:
        mst 0
        mst 0
        cup 0 haifa.truth
        mst 0
        cup 0 haifa.truth
        and
        ldc i 0
        ldc i 1
        cup 3 haifa.put
        retp

haifa.or:
        mst 0
        mst 0
        cup 0 haifa.truth
        mst 0
        cup 0 haifa.truth
        or
        ldc i 0
        ldc i 1
        cup 3 haifa.put
        retp

haifa.not:
        mst 0
        mst 0
        cup 0 haifa.truth
        not
        ldc i 0
        ldc i 1
        cup 3 haifa.put
        retp

haifa.print:
        mst 0
        cup 0 haifa.take
        movs 3
        lod i 0 7
        ldc i 2
        equ i
        fjp haifa.print.exact
        lda 0 5
        movs 2
        out d
        ujp haifa.print.end
haifa.print.exact:
        lod i 0 7
        ldc i 0
        equ i
        fjp haifa.print.boolean
        lda 0 5
        movs 2
        out l
        ujp haifa.print.end
haifa.print.boolean:
        lod b 0 5
        fjp haifa.print.false
        ldc a haifa.true
        ldc i 4
        outs
        ujp haifa.print.end
haifa.print.false:
        ldc a haifa.false
        ldc i 5
        outs
haifa.print.end:
        ldc c '\n'
        out c
        retp
