.var "total" 5 2
ssp 7
ldc i 1
sro i 5
lda 0 5
movs 2
ldc l 1
add l
stp
