var a: integer; t: boolean; r: record first: integer end;
begin
  r.first := a;                      // 10 11 27: ldc a 7; ldo i 5; sto i
  if t then a := 1 else a := 2;      // 12: ldo b 6; fjp A; ldc i 1; sro i 5; ujp B; A:; ldc i 2; sro i 5; B:
  if t then a := 1;                  // 13: ldo b 6; fjp A; ldc i 1; sro i 5; A:
  while t do a := 1;                 // 14: A:; ldo b 6; fjp B; ldc i 1; sro i 5; ujp A; B:
  repeat a := 1 until t;             // 15: A:; ldc i 1; sro i 5; ldo b 6; fjp A
  begin a := 1; a := 2 end;          // 16: ldc i 1; sro i 5; ldc i 2; sro i 5
  case a of 0: ; 1: ; 2: end         // case: ldo i 5; neg i; ixj T; A:; ujp E; B:; ujp E; C:; ujp E; ujp C; ujp B; T:; ujp A
end.
