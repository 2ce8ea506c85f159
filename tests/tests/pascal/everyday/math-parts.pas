{$mode objfpc}
uses math;
const values: array[1..7] of double = (0, 0.3, -0.3, 2.5, -7, 1234.5678, -5000000000.5);
var a, b, quotient, remainder, e: integer; d: double; two: double = 2; m: float; s: single;
  wq, wr: word; sq, sr: smallint; cq, cr: cardinal;
begin
  for a in [0, 17] do begin divmod(a, 5, quotient, remainder); write(quotient, ' ', remainder, ' ') end;
  a := -17; b := -5;
  divmod(a, 5, quotient, remainder); write(quotient, ' ', remainder, ' ');
  divmod(a, b, quotient, remainder); write(quotient, ' ', remainder, ' ');
  a := 1234; divmod(a, 10, a, b); writeln(a, ' ', b);
  divmod(100000, 7, wq, wr); divmod(1000, 7, sq, sr); divmod(4000000000, 7, cq, cr);
  writeln(wq, ' ', wr, ' ', sq, ' ', sr, ' ', cq, ' ', cr);
  for d in values do begin
    frexp(d, m, e);
    writeln(floor64(d), ' ', ceil64(d), ' ', m:0:12, ' ', e, ' ', ldexp(m, e) = d, ' ', fmod(d, two):0:4, ' ', roundto(d, -2):0:4, ' ', roundto(d, 0):0:1, ' ', roundto(d, 2):0:1)
  end;
  d := -1.125; writeln(simpleroundto(d):0:3, ' ', roundto(d, -2):0:3, ' ', simpleroundto(2.5, 0):0:1, ' ', simpleroundto(1250, 2):0:1);
  s := -12.75;
  writeln(floor(s), ' ', ceil(s), ' ', floor64(s), ' ', ceil64(s), ' ', ldexp(s, -2):0:4, ' ', fmod(s, 5):0:2, ' ', roundto(s, 1):0:1, ' ', simpleroundto(s, -1):0:2);
  d := ldexp(1, 1023); write(d:12); d := ldexp(d, -2097); writeln(d:12, ldexp(3, 4):5:1);
  d := maxdouble; write(d:12); d := mindouble; write(d:12); s := maxsingle; write(s:11); s := minsingle; writeln(s:11)
end.
