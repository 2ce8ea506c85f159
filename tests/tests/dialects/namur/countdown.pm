; Reads a number, and counts down from it.
ssp 6
lda i 0 5
read
sto i
define @again
lod i 0 5
ldc i 0
grt i
fjp @end
lda i 0 5
ind i
prin
lod i 0 5
dec i 1
str i 0 5
ujp @again
define @end
stp
