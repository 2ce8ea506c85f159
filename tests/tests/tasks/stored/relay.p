; Two tasks, by hand. `count` counts to 3 with the clock, and `report` writes each new value.
.import wait_until(time: integer)
.task count "count"
.task report "report" 12

        ssp 2
        stp

count:  ssp 5
next:   ldo i 0
        inc i 1
        host wait_until
        ldo i 0
        inc i 1
        sro i 0
        yield
        ujp next

report: ssp 5
test:   ldo i 0
        ldo i 1
        grt i
        await
        fjp test
        ldo i 0
        dpl i
        out i
        sro i 1
        ldo i 1
        ldc i 3
        equ i
        fjp test
        halt
