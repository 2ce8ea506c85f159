ssp 6
ldc a 5
ldc i 2
new
ldo a 5
ind i
stp
