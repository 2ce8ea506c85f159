ldc i −5
ldc c ‘a’
err error 0 “no”
ad​d i
5 ldc i 1
6. out i
en​d: ujp end
ﬁll ; “a comment is no cause”
ldc x 1 ; −
