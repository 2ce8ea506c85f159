; $name(y: value): takes x from the stack, and pushes the result.
haifa.$name:
        mst 0
        cup 0 haifa.take
        movs 3
        mst 0
        lda 0 5
        cup 1 haifa.align
        fjp haifa.$name.integer
        mst 0
        lod i 0 8
        lod i 0 9
        lod i 0 5
        lod i 0 6
        $name d
        $real
        cup 3 haifa.put
        retp
haifa.$name.integer:
        mst 0
        lod i 0 8
        lod i 0 9
        lod i 0 5
        lod i 0 6
        $name l
        $integer
        cup 3 haifa.put
        retp
