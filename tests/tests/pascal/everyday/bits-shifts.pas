{$mode objfpc}
const distances: array[1..8] of byte = (0, 1, 7, 8, 17, 32, 63, 65);
var n: byte; tiny: shortint = -100; small: smallint = -30001; long: longint = -2000000001; huge: int64 = -9000000000000000001;
  b: byte = $96; w: word = $9234; c: cardinal = $92345678; q: qword = qword($923456789ABCDEF1);
begin
  for n in distances do begin
    writeln(n, ': ', sarshortint(tiny, n and 7), ' ', sarsmallint(small, n and 15), ' ', sarlongint(long, n), ' ', sarint64(huge, n));
    writeln(sarshortint(-tiny, n and 7), ' ', sarsmallint(-small, n and 15), ' ', sarlongint(-long, n), ' ', sarint64(-huge, n));
    writeln(rolbyte(b, n), ' ', rorbyte(b, n), ' ', rolword(w, n), ' ', rorword(w, n), ' ', roldword(c, n), ' ', rordword(c, n));
    writeln(hexstr(rolqword(q, n), 16), ' ', hexstr(rorqword(q, n), 16))
  end;
  writeln(sarshortint(tiny), ' ', sarsmallint(small), ' ', sarlongint(low(longint)), ' ', sarint64(low(int64)));
  writeln(rolbyte(b), ' ', rorbyte(b), ' ', rolword(w), ' ', rorword(w), ' ', roldword(c), ' ', rordword(c), ' ', rolqword(q), ' ', rorqword(q))
end.
