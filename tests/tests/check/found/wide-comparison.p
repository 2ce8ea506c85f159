ldc d 1
ldc d 2
les d
conv i l
stp
