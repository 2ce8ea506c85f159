ssp 6
mst 0
cup 1 f
stp
f: retp
