ldc i 1
ldc 2
add i
out i
stp
