type wide = 4000000000..5000000000;
var a: int64; q: qword; w: wide; t: array[-1..2] of char = 'abcd'; s: string; n: integer;
function kind(x: int64): char;
begin
  case x of
    low(int64)..-4294967296: kind := 'n';
    0: kind := '0';
    1, 4294967297: kind := '1';
    5000000000..6000000000: kind := 'r';
    high(int64): kind := 'h'
  else kind := '?' end
end;
begin
  for a := 4294967294 to 4294967297 do write(a, kind(a), ' '); writeln;
  for a := high(int64) - 1 to high(int64) do write(kind(a));
  for a := low(int64) + 1 downto low(int64) do write(kind(a));
  for a := 4294967296 to 1 do write('never');
  writeln(kind(0), kind(5500000000), kind(-1));
  for q := high(qword) - 1 to high(qword) do write(q, ' ');
  for q := 1 downto 0 do write(q); writeln;
  q := qword(1) shl 63; case q of 0..9: writeln('low'); 9223372036854775808: writeln('top') end;
  for a := -1 to 2 do write(t[a]);
  a := 2; q := 3; s := 'hello'; s[a] := chr(a + 67);
  for n := 1 to q do write(n:a);
  writeln(' ', copy(s, a, q), ' ', a in [1..3], ' ', stringofchar('*', q));
  w := high(wide); dec(w); writeln(w, ' ', low(wide), ' ', sizeof(w))
end.
