ssp 1;
ldc 0; ldc -7; ldc 2; div; sto;
ldc 0; ind; ldc 0; les; fjp 11;
stp;
