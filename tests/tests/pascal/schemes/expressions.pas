var a, b: integer; x: real; t: boolean;
begin
  t := a = b;   // 1: ldo i 5; ldo i 6; equ i; sro b 8
  t := a <> b;  // 2: ldo i 5; ldo i 6; neq i; sro b 8
  a := a + b;   // 3: ldo i 5; ldo i 6; add i; sro i 5
  a := a - b;   // 4: ldo i 5; ldo i 6; sub i; sro i 5
  a := a * b;   // 5: ldo i 5; ldo i 6; mul i; sro i 5
  x := x / x;   // 6: ldo r 7; ldo r 7; div r; sro r 7
  a := -b;      // 7: ldo i 6; neg i; sro i 5
  a := b;       // 8: ldo i 6; sro i 5
  a := 7        // 9: ldc i 7; sro i 5
end.
