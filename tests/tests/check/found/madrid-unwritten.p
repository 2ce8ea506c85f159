ssp 2;
ldc 0; ldc true; sto;
ldc 0; ind; fjp 7;
lda 0 1; ind; stp;
