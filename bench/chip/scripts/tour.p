; Goes down each chain of calls inside the interpreter, so that the deepest native stack is among them.
.import sample(channel: integer): integer
.bytes text "tour" 10
        ssp 40
        ldc r 0.75              ; a small angle, a large one and a huge one are reduced differently
        sin
        ldc r 1000.5
        cos
        add r
        ldc r 1e30
        sin
        add r
        ldc r -3e38
        cos
        div r
        atan
        exp
        sqrt
        ln
        round
        str i 0 5
        ldc i 3
        host sample
        neg i
        conv i u
        ldc u 7
        div u
        conv u r
        inc r 1
        str r 0 6
        lda 0 10                ; blocks, from the constants and within STORE
        ldc a text
        ldc i 5
        copy
        lda 0 11
        lda 0 10
        ldc i 5
        copy
        lda 0 20
        ldc i 1
        ldc i 8
        fill
        lda 0 10
        ldc a text
        ldc i 5
        cmp
        pop
        ldc a 121               ; the same with bytes
        ldc a text
        ldc i 5
        copyb
        ldc a 122
        ldc a 121
        ldc i 5
        copyb
        ldc a 129
        lda 0 30
        ldc i 2
        ixb
        ldb
        ldc i 6
        fillb
        ldc a 135
        ldc a text
        ldb
        stb
        ldc a 122
        ldc a text
        ldc i 5
        cmpb
        pop
        ldc a 122
        ldc i 0
        outb
        lda 0 7
        ldc i 4
        new
        ldc a text
        ldc i 5
        outs
        mst 0
        lda 0 11
        movs 4
        cup 4 inner
        stp
inner:  ssp 9
        ldc a text              ; a trap, as deep as they come: a copy that runs off the constants
        movs 200
        retp
