ssp 11
ldc i 1
ldc i 2
ldc i 3
ldc i 4
ldc i 5
cup 0 f
stp
f: retp
