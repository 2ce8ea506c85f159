; The instructions of Haifa's P-code that work on frames. Each takes its operands as arguments.

.bytes haifa.deep "store overflow: the calls nest too deeply, with SP = {i} and NP = {i}"
.bytes haifa.main "jump to a bad code address: the main program has no call to return from"
.bytes haifa.overwritten "jump to a bad code address: the return address in cell {i} was {i}, and is now {i}"
.bytes haifa.unnamed "jump to a bad code address: {i} is not the value of an `ldc LABEL`"

; base(p, frame): address
haifa.base:
        lod i 0 5
        ldc i 0
        grt i
        fjp haifa.base.found
        mst 0
        lod i 0 6
        inc i 1
        cup 1 haifa.read
        str i 0 6
        lod i 0 5
        dec i 1
        str i 0 5
        ujp haifa.base
haifa.base.found:
        lod i 0 6
        str i 0 0
        retf

haifa.lda:
        mst 0
        mst 0
        lod i 0 5
        ldo i 1
        cup 2 haifa.base
        lod i 0 6
        add i
        conv i l
        ldc i 0
        cup 3 haifa.put
        retp

haifa.ssp:
        ldo i 1
        dec i 1
        sro i 0
        mst 0
        lod i 0 5
        cup 1 haifa.grow
        pop
        retp

haifa.sep:
        ldo i 0
        lod i 0 5
        add i
        dpl i
        ldo i 3
        les i
        fjp haifa.sep.full
        sro i 2
        retp
haifa.sep.full:
        ldo i 3
        err store 2 haifa.full

; mark(static link): pushes the five cells of a frame.
haifa.mark:
        mst 0
        ldc i 5
        cup 1 haifa.grow
        mst 0
        lod a 0 6
        inc a 3
        lod i 0 5
        cup 2 haifa.set
        mst 0
        lod a 0 6
        inc a 6
        ldo i 1
        cup 2 haifa.set
        mst 0
        lod a 0 6
        inc a 9
        ldo i 2
        cup 2 haifa.set
        retp

haifa.mst:
        mst 0
        mst 0
        lod i 0 5
        ldo i 1
        cup 2 haifa.base
        cup 1 haifa.mark
        retp

haifa.mstf:
        mst 0
        mst 0
        mst 0
        lod i 0 5
        ldo i 1
        cup 2 haifa.base
        lod i 0 6
        add i
        inc i 1
        cup 1 haifa.read
        cup 1 haifa.mark
        retp

haifa.smp:
        ldo i 0
        lod i 0 5
        sub i
        dec i 4
        dpl i
        ldc i 0
        geq i
        fjp haifa.smp.empty
        sro i 1
        retp
haifa.smp.empty:
        err underflow 0 haifa.empty

; link(next): saves the return address. No call needs more than 112 cells of the machine's stack before the next one.
haifa.link:
        lda 0 0
        inc a 112
        ldo a 4
        les a
        fjp haifa.link.deep
        mst 0
        mst 0
        ldo i 1
        inc i 4
        ldc i 1
        cup 2 haifa.locate
        lod i 0 5
        cup 2 haifa.set
        retp
haifa.link.deep:
        ldo i 0
        ldo i 3
        err store 2 haifa.deep

; cup(p, next)
haifa.cup:
        mst 0
        lod i 0 5
        cup 1 haifa.smp
        mst 0
        lod i 0 6
        cup 1 haifa.link
        retp

; cupi(p, q, next): the number of the instruction to call.
haifa.cupi:
        mst 0
        lod i 0 7
        cup 1 haifa.link
        mst 0
        mst 0
        lod i 0 5
        mst 0
        ldo i 1
        inc i 2
        cup 1 haifa.read
        cup 2 haifa.base
        lod i 0 6
        add i
        cup 1 haifa.read
        str i 0 0
        retf

; stray(number): what `cupi` comes to if no procedure is there.
haifa.stray:
        lod i 0 5
        err jump 1 haifa.unnamed

; leave(next, results): `retf` and `retp`. The machine can only return to where it was called from.
haifa.leave:
        lod i 0 5
        ldc i 0
        geq i
        fjp haifa.leave.main
        ldo i 1
        inc i 4
        lod i 0 5
        mst 0
        lod i 0 7
        cup 1 haifa.read
        lod i 0 8
        lod i 0 9
        equ i
        fjp haifa.leave.overwritten
        mst 0
        ldo i 1
        inc i 2
        cup 1 haifa.read        ; cell 10: the dynamic link, which must be an address
        mst 0
        lod i 0 10
        ldc i 1
        cup 2 haifa.locate
        pop
        mst 0
        ldo i 1
        inc i 3
        cup 1 haifa.read
        sro i 2
        ldo i 1
        lod i 0 6
        add i
        dec i 1
        sro i 0
        sro i 1
        retp
haifa.leave.main:
        err jump 0 haifa.main
haifa.leave.overwritten:
        err jump 3 haifa.overwritten
