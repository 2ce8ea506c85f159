; The book reads the start of an array with `dpl i` and `ind i`. A copy may take unwritten cells.
ssp 12
ldc a 10
sro a 5
ldc i 7
sro i 11
ldc a 5
dpl i
ind i
ldc i 1
ixa 1
sli a
ind i
out i
ldc a 10
movs 2
out i
pop
stp
