ssp 5
ldc 2
stp
