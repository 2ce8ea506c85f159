{$mode objfpc}
const values: array[1..7] of qword = (0, 1, $80, $F00, $80000000, $10000000000, high(qword));
var q: qword; b: byte; w: word; c: cardinal;
begin
  for q in values do begin
    b := byte(q); w := word(q); c := cardinal(q);
    writeln(popcnt(b), ' ', popcnt(w), ' ', popcnt(c), ' ', popcnt(q));
    writeln(bsfbyte(b), ' ', bsrbyte(b), ' ', bsfword(w), ' ', bsrword(w), ' ', bsfdword(c), ' ', bsrdword(c), ' ', bsfqword(q), ' ', bsrqword(q))
  end;
  writeln(popcnt(c) - 40, ' ', popcnt(q) - popcnt(q shr 1))
end.
