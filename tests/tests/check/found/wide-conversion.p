ldc l 7
conv l r
ldc i 1
add i
stp
