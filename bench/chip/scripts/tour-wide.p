; As tour.p, for the chains of calls that 64-bit values have. The operands come from the host, so that none is folded.
.import sample(channel: integer): integer
.bytes text "tour" 10
        ssp 10
        ldc i 3
        host sample
        conv i d
        sro i 6
        sro i 5
        lda 0 5                 ; a small angle, a large one and a huge one are reduced differently
        movs 2
        sin d
        ldc d 1000.5
        mul d
        cos d
        ldc d 1e300
        mul d
        sin d
        ldc d -3e200
        mul d
        cos d
        atan d
        exp d
        sqrt d
        ln d
        ldc d 1e17
        mul d
        round d
        ldc l -5000000011
        div l
        conv l r
        conv r d
        lda 0 5
        movs 2
        div d
        conv d l
        ldc a text
        ldc i 5
        outs
        ldc l 9223372036854775807
        mul l                   ; a trap
        stp
