define @a
define @a
define @b @c
lda i 0
read x
add
ujp @c
