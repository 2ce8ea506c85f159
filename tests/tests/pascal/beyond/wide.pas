{ Where 64 bits keep to the rules that 32 have here. }
var a: int64; q: qword; i: integer; c, now, start: cardinal; s: single; d: double;
function noted(n: int64): int64; begin write(n, ' '); noted := n end;
begin
  a := -7000000001; writeln(a mod 1000, ' ', -a mod 1000);
  q := high(qword); i := -1; writeln(q + i, ' ', q > i, ' ', i >= q, ' ', q = a, ' ', q = $FFFFFFFFFFFFFFFF);
  q := 3; a := q - 5 * q; i := q - 4; writeln(a, ' ', i, ' ', abs(q - 10));
  now := 5; start := $FFFFFFFB; a := cardinal(now - start); write(a, ' '); a := now - start; writeln(a);
  i := 40; a := 1 shl i; write(a, ' '); a := int64(i * 100000000); write(a, ' '); a := sqr(i * 10000); writeln(a);
  a := -1; i := a and $FFFFFFFF; c := a shr 32; writeln(i, ' ', c, ' ', a shl 40 in [0..9], ' ', q in [3]);
  writeln(noted(1) - noted(2) * noted(3), ' ', max(noted(4), noted(5)));
  d := 2.5; i := round(d); a := round(-d); s := 1e10; writeln(i, ' ', a, ' ', round(d)); a := round(s); writeln(a);
  s := 1; d := s / 3; write(d:0:10, ' '); d := s * 0.1; write(d:0:10, ' '); i := 1; d := single(i / 3); writeln(d:0:10);
  {$Q-} a := high(int64); inc(a); q := 0; dec(q); i := q; writeln(a, ' ', q, ' ', i, ' ', -a)
end.
