; A value goes through two cells by each way that there is.
ssp 9
lda 0 5
ldc l 5000000000
ldc i 3
shl l
sto l
lda 0 5
movs 2
conv l d
sqrt d
str i 0 8
str i 0 7
lod i 0 7
lod i 0 8
ldc d 0
grt d
fjp end
ldo i 7
ldo i 8
round d
conv l i
out i
end: stp
