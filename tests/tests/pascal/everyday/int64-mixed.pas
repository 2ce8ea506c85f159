uses math;
var a, b: int64; q, r: qword; i, j: integer; c: cardinal; s: shortint; w: word;
begin
  i := 2000000000; j := -3; c := 4000000000; s := -128; w := 65535;
  a := i * j; write(a, ' '); a := i + i; write(a, ' '); a := w * w * w; write(a, ' '); q := c * c; writeln(q);
  a := i * 3 div 2; write(a, ' '); a := -c; write(a, ' '); a := i - c; write(a, ' '); a := c * j; writeln(a);
  b := 1; writeln(b + i * 4, ' ', b * c + s, ' ', int64(i) * i, ' ', b < i * 2);
  a := -7000000001; writeln(a div 2, ' ', a div j, ' ', (-a) mod 1000, ' ', abs(a), ' ', odd(a), ' ', succ(a), ' ', pred(a));
  q := high(qword); r := 10; writeln(q div r, ' ', q mod r, ' ', q > r, ' ', q - c, ' ', q div w, ' ', pred(q));
  writeln(a < c, ' ', a < s, ' ', q > c, ' ', r = 10, ' ', a <> j, ' ', a <= a, ' ', r >= w);
  b := 3000000000; writeln(sqr(b), ' ', min(a, b), ' ', max(a, b), ' ', max(b, i), ' ', min(a, 0));
  inc(b); inc(b, b); dec(b, c); dec(b, j); b += i; b *= 3; b -= 1; writeln(b);
  q := $FFFFFFFF; inc(q); write(q, ' '); dec(q); c := q; writeln(c);
  a := -5; s := a; i := a * a; writeln(s, ' ', i)
end.
