; The author's STORE and registers, for Haifa's P-code.
;
;   cell 0..3   the author's SP, MP, EP and NP
;   cell 4      the place of the author's cell 0
;   cell 5      -1, where the machine's frame for a call has the number of the instruction to return to
;   cell 6      how many cells the author has
;   cell 7      the highest that SP has been
;   then        the machine's own stack, in a quarter of STORE and 128 cells
;   then        the author's cells, to the top of STORE
;
; A value is three cells: the low half, the high half, and a tag, which is 0 for an integer, 1 for a boolean and
; 2 for a real. An address is the author's number for a cell, and a place is the machine's.

; Without a line, a trap here is put down to the author's instruction.
.line 0

.bytes haifa.full "store overflow: the stack meets the heap, with SP = {i} and NP = {i}"
.bytes haifa.empty "stack underflow"
.bytes haifa.outside "address outside STORE: {i} is not in 0..{i}"

; start(variables): divides STORE, whose size is in cell 3.
haifa.start:
        ldo i 3
        ldc i 128
        grt i
        fjp haifa.start.divided
        ldo i 3
        dec i 128
        ldc i 4
        div i
        sro i 6
haifa.start.divided:
        ldo a 3
        ldo i 6
        ixa -3
        sro a 4
        ldo i 6
        sro i 3
        ldc i -1
        sro i 0
        ldc i -1
        sro i 5
        ldc i -1
        sro i 7
        mst 0
        lod i 0 5
        cup 1 haifa.grow
        pop
        retp

; grow(cells): place. Raises SP, and gives the first of the new cells.
haifa.grow:
        ldo a 4
        ldo i 0
        inc i 1
        ixa 3
        str a 0 0
        ldo i 0
        lod i 0 5
        add i
        dpl i
        ldo i 3
        les i
        fjp haifa.grow.full
        sro i 0
        ldo i 0
        ldo i 7
        grt i
        fjp haifa.grow.done
        ldo i 0
        sro i 7
haifa.grow.done:
        retf
haifa.grow.full:
        ldo i 3
        err store 2 haifa.full

; take(): place. Lowers SP, and gives the cell that was on top.
haifa.take:
        ldo i 0
        ldc i 0
        geq i
        fjp haifa.take.empty
        ldo a 4
        ldo i 0
        ixa 3
        str a 0 0
        ldo i 0
        dec i 1
        sro i 0
        retf
haifa.take.empty:
        err underflow 0 haifa.empty

; put(value): pushes it.
haifa.put:
        mst 0
        ldc i 1
        cup 1 haifa.grow
        lda 0 5
        ldc i 3
        copy
        retp

; locate(address, cells): place. Traps unless all those cells exist.
haifa.locate:
        lod i 0 5
        ldc i 0
        geq i
        lod i 0 5
        ldo i 6
        les i
        and
        fjp haifa.locate.outside
        ldo a 4
        lod i 0 5
        ixa 3
        str a 0 0
        lod i 0 5
        lod i 0 6
        add i
        ldo i 6
        grt i
        fjp haifa.locate.inside
        ldo i 6
        str i 0 5
haifa.locate.outside:
        lod i 0 5
        ldo i 6
        dec i 1
        err address 2 haifa.outside
haifa.locate.inside:
        retf

; get(place): integer. A real is truncated.
haifa.get:
        lod a 0 5
        movs 3
        ldc i 2
        equ i
        fjp haifa.get.integer
        conv d i
        str i 0 0
        retf
haifa.get.integer:
        conv l i
        str i 0 0
        retf

; set(place, integer)
haifa.set:
        lod a 0 5
        lod i 0 6
        conv i l
        sto l
        lod a 0 5
        inc a 2
        ldc i 0
        sto i
        retp

; whole(): integer. Pops one.
haifa.whole:
        mst 0
        mst 0
        cup 0 haifa.take
        cup 1 haifa.get
        str i 0 0
        retf

; read(address): integer
haifa.read:
        mst 0
        mst 0
        lod i 0 5
        ldc i 1
        cup 2 haifa.locate
        cup 1 haifa.get
        str i 0 0
        retf

; The instructions that move values. `ind` is `movs 1`.

haifa.movs:
        mst 0
        mst 0
        cup 0 haifa.whole
        lod i 0 5
        cup 2 haifa.locate
        mst 0
        lod i 0 5
        cup 1 haifa.grow
        lod a 0 6
        lod i 0 5
        ldc i 3
        mul i
        copy
        retp

haifa.sto:
        mst 0
        cup 0 haifa.take
        mst 0
        mst 0
        cup 0 haifa.whole
        ldc i 1
        cup 2 haifa.locate
        lod a 0 5
        ldc i 3
        copy
        retp

haifa.dpl:
        mst 0
        cup 0 haifa.take
        mst 0
        ldc i 2
        cup 1 haifa.grow
        inc a 3
        lod a 0 5
        ldc i 3
        copy
        retp

haifa.ixa:
        mst 0
        mst 0
        cup 0 haifa.whole
        conv i l
        lod i 0 5
        conv i l
        mul l
        mst 0
        cup 0 haifa.whole
        conv i l
        add l
        ldc i 0
        cup 3 haifa.put
        retp

haifa.new:
        ldo i 3
        mst 0
        cup 0 haifa.whole
        chk 0 2147483647
        sub i                   ; cell 5: the new NP
        mst 0
        mst 0
        mst 0
        cup 0 haifa.whole
        ldc i 1
        cup 2 haifa.locate
        lod i 0 5
        lod i 0 5
        ldo i 0
        grt i
        lod i 0 5
        ldo i 2
        grt i
        and
        fjp haifa.new.full
        cup 2 haifa.set
        sro i 3
        retp
haifa.new.full:
        ldo i 0
        lod i 0 5
        err store 2 haifa.full
