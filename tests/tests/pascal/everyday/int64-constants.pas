{$mode objfpc}
const
  big = 5000000000; least = -9223372036854775808; most = 18446744073709551615;
  product = 100000 * 100000; bit = int64(1) shl 40; back = big div 1000; mask = $FFFFFFFF00;
  table: array[1..3] of int64 = (-1, big, low(int64));
  unsigned: qword = most;
var n: integer;
begin
  writeln(big, ' ', least, ' ', most, ' ', product, ' ', bit, ' ', mask, ' ', unsigned);
  n := back; writeln(n, ' ', maxlongint + 1, ' ', 4294967295 + 1, ' ', -2147483649, ' ', 1 shl 40);
  writeln($FFFFFFFFFFFFFFFF, ' ', qword($FFFFFFFFFFFFFFFF), ' ', $100000000, ' ', &777777777777, ' ', %100000000000000000000000000000000);
  writeln(low(int64), ' ', high(int64), ' ', low(qword), ' ', high(qword), ' ', high(qword) div 3);
  writeln(sizeof(int64), sizeof(uint64), sizeof(big), sizeof(table), ' ', table[2], ' ', table[3]);
  writeln(big mod 7, ' ', big > maxlongint, ' ', abs(-big), ' ', sqr(3000000000), ' ', succ(big), ' ', odd(big + 1), ' ', big and $FFFF);
  writeln(big:12, -big:12, big:1, most:22)
end.
