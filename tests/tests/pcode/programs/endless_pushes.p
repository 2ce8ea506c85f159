; The stack reaches the top of STORE.
again:  ldc i 1
        ujp again
