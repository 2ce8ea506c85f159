ldc i 0
fjp end
end: stp
