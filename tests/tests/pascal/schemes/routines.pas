// 30: ssp 14; sep 13; ujp A
type pair = record x, y: integer end;
var i: integer; v: pair; m: array[1..2, 1..3] of integer;

// 34: by_value:; ssp 13; movd 5; sep 6
// 19 20: lda 0 5; dpl i; ind i; ldc i 0; ldc i 1; lod i 0 8; lod i 0 9; chkd; add w; ldd 7; mul w; ldc i 2; lod i 0 10; lod i 0 11; chkd; add w; ixa 1; sli a
procedure by_value(a: array[l..h: integer; k..n: integer] of integer);
begin i := a[1, 2] end;

// 28: outer:; ssp 9; sep 5; ujp A; inner:
procedure outer(var r: integer; n: integer; p: pair);
  procedure inner;
  begin
    n := p.y;  // 35: lda 1 7; inc a 1; ind i; str i 1 6
    r := n     // 36: lod a 1 5; lod i 1 6; sto i; retp
  end;
begin inner end;

function twice(function f(n: integer): integer): integer;
begin
  twice := f(2)  // formal: mstf 0 5; ldc i 2; smp 1; cupi 0 5 f
end;

function same(n: integer): integer;
begin
  same := n  // 37: lod i 0 5; str i 0 0; retf
end;

begin
  outer(i, 3, v);  // 29 31 32 33: mst 0; ldc a 5; ldc i 3; ldc a 6; movs 2; cup 4 outer
  by_value(m);
  i := twice(same)  // 30: ldc a same; lda 0 0; cup 2 twice; sro i 5; stp
end.
