ssp 5
mst 0
cup 0 l7
stp
l7: ssp 5
ldc i 4
str i 0 2
retp
