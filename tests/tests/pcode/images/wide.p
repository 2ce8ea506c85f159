; Each slot-form instruction on 64-bit values, variables of their types, and lines in two files.
.source "meter.pas"
.file "energy.pas"
.strict
.export energy: int64 = 5
.export ticks: qword = 7
.export level: double = 9
.import sample(channel: integer): integer
.var "energy" 5 2
.var "ticks" 7 2
.var "level" 9 2
.var "history" 11 8
.var "i" 19 1
.var "reading" 20 1
.line 1
        ssp 21
        ldc a 5
        ldc l -5000000000
        sto l
        ldc a 9
        ldc d 0.1
        sto d
        ldc i 0
        sro i 19
.line 2
again:  ldo i 19
        host sample
        sro i 20
        ldc a 5                         ; energy := energy + reading * reading + i
        ldc a 5
        movs 2
        ldo i 20
        conv i l
        ldo i 20
        conv i l
        mul l
        add l
        ldo i 19
        conv i l
        add l
        sto l
        ldc a 11                        ; history[i] := energy - reading * i
        ldo i 19
        ixa 2
        ldc a 5
        movs 2
        ldo i 20
        conv i l
        ldo i 19
        conv i l
        mul l
        sub l
        sto l
        ldc a 9                         ; level := (level + level * reading - 0.5) / 3
        ldc a 9
        movs 2
        ldc a 9
        movs 2
        ldo i 20
        conv i d
        mul d
        add d
        ldc d 0.5
        sub d
        ldc d 3
        div d
        sto d
        ldo i 19
        inc i 1
        sro i 19
        ldo i 19
        ldc i 4
        equ i
        fjp again
.line 3
        ldc a 7                         ; ticks := (history[reading mod 5] + energy) div reading * history[i - 1]
        ldc a 11
        ldo i 20
        ldc i 5
        mod i
        chk 0 3
        ixa 2
        movs 2
        ldc a 5
        movs 2
        add l
        ldo i 20
        conv i l
        div l
        ldc a 11
        ldo i 19
        dec i 1
        ixa 2
        movs 2
        mul l
        conv l q
        sto q
        ldc a 5                         ; if (energy > 0) and (level > 0) then write(energy, ' ', level * level + level)
        movs 2
        ldc l 0
        grt l
        fjp end
        ldc a 9
        movs 2
        ldc d 0
        grt d
        fjp end
        ldc a 5
        movs 2
        out l
        ldc c ' '
        out c
        ldc a 9
        movs 2
        ldc a 9
        movs 2
        mul d
.line 4
        ldc a 9
        movs 2
        add d
        out d
.source "energy.pas"
.line 7
        ldc a 7                         ; a trap
        movs 2
        ldc q 18446744073709551615
        sub q
        out q
end:    stp
