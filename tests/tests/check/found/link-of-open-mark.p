ssp 5
mst 0
ldc a 8
ldc i 1
sto i
stp
