ssp 5
ldc i 1
mst 0
cup 1 l7
stp
l7: retp
