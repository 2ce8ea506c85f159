ssp 5
mst 0
cup 0 f
pop
mst 0
cup 0 f
out i
stp
f: ssp 5
retf
