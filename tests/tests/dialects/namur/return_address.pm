ssp 5
ldc i 7
PRIN
mst 0
cup 0 @f
prin
ldc i 1
ldc i 0
div i
stp
DEFINE @f
ssp 5
lda i 0 0
lod i 0 4
sto i
retf
