ldc r 1.5
ldc i 2
add i
stp
