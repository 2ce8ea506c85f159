ssp 5
mst 0
cup 0 first
mst 0
cup 0 second
stp
.proc first "first" 0
first: ssp 6
ldc i 1
str i 0 5
retp
.proc second "second" 0
.var "count" 5 1
second: ssp 6
lod i 0 5
retp
