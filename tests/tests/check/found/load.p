ssp 6
ldc c 'x'
sro c 5
ldo i 5
stp
