ssp 6
ldc i 5
ldc i 1
sto i
stp
