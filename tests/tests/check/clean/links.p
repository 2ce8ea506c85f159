; Links may be read and copied, and their cells are free once `ssp` has dropped them.
ssp 10
mst 0
cup 0 f
mst 0
ssp 10
ssp 15
ldc i 2
str i 0 12
lod i 0 12
out i
stp
f: ssp 5
lda 1 5
lda 0 1
ldc i 4
copy
ldc i 1
str i 1 6
lod a 0 1
str a 1 7
lod i 1 6
out i
retp
