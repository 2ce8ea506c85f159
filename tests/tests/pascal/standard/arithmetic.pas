{ Operators, the required functions, and the order of evaluation. }
program arithmetic(output);
var i, j: integer; x: real; p: ^integer; b: boolean;
function noisy(b: boolean): boolean; begin write('!'); noisy := b end;
begin
  i := -7; j := 3; writeln(i div j:3, i mod j:3, -7 mod 3:3, (-7) mod 3:3, 7 div (-2):3, i / 2:5:1, maxint:11, -maxint:12);
  x := 2.5; writeln(round(x):3, round(-x):3, trunc(-x):3, round(0.49999997):2, abs(i):2, abs(-x):4:1, sqr(i):3, sqr(x):5:2, odd(i));
  writeln(sqrt(x * 10):4:1, sin(x):8:4, cos(x):8:4, arctan(1) * 4:8:4, exp(1):8:4, ln(x):8:4);
  writeln(ord('A'):3, chr(98):2, succ('a'):2, pred(j):2, succ(false), false < true, i < x);
  p := nil; writeln((p <> nil) and (p^ = 1), (p = nil) or (p^ = 1));
  b := noisy(false) and noisy(true) or not noisy(false); writeln(b);
  i := 2; for i := i + 1 to i + 3 do begin j := 0; write(i:2) end;
  j := 3; for i := 1 to j do begin j := 0; write(i:2) end;
  for i := 1 to 0 do write('never'); writeln;
  for i := -2 to 8 do
    case i * i * i of
      -8, -1: write('n'); 0: write('0'); 1, 8, 27: write('s'); 64, 125, 216, 343: write('m'); 512, 2000000000: write('l')
    end;
  for i := 10 to 14 do case i of 10, 14: write('a'); 11: write('b'); 13: write('c'); 12: end;
  writeln
end.
