ssp 6
mst 0
cup 0 f
stp
f: ssp 5
lda 1 5
ldc i 0
ldc i 3
fill
retp
