ssp 6
ldc i 1
sro i 5
ldc i 2
neg l
stp
