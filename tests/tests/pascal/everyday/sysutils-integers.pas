{$mode objfpc}{$H+}
uses sysutils;
const texts: array[1..22] of string = ('0', '-0', '+17', '  42', '42 ', '', '-', '1.5', '12x', '$ff', '-$10', '0x1F', '%101', '&17', '$FFFFFFFF',
  '2147483647', '-2147483648', '9223372036854775807', '-9223372036854775808', '18446744073709551616', '$', '007');
var s: string; i: integer; c: cardinal; l: int64; q: qword; b: byte = 10; w: word = 10; tiny: shortint = -2; small: smallint = -2;
begin
  i := low(i); c := high(c); l := low(l); q := high(q);
  writeln(inttostr(i), ' ', inttostr(c), ' ', inttostr(l), ' ', inttostr(q), ' ', inttostr(b), ' ', inttostr(tiny), ' ', inttostr(0));
  writeln(uinttostr(c), ' ', uinttostr(q), ' ', length(inttostr(12345)), ' ', inttostr(907)[2]);
  writeln(inttohex(i, 1), ' ', inttohex(c, 10), ' ', inttohex(l, 1), ' ', inttohex(q, 18), ' ', inttohex(255, 4), ' ', inttohex(0, 0), ' ', inttohex(4096, 2));
  writeln(inttohex(b), ' ', inttohex(w), ' ', inttohex(tiny), ' ', inttohex(small), ' ', inttohex(i), ' ', inttohex(c), ' ', inttohex(l), ' ', inttohex(q));
  writeln(inttohex(tiny, 2), ' ', inttohex(b, 2), ' ', inttohex(-1, 2), ' ', inttohex(ord('A'), 2));
  for s in texts do begin
    write('[', s, '] ', trystrtoint64(s, l), ' ', strtoint64def(s, -7));
    if length(s) < 12 then write(' ', trystrtoint(s, i), ' ', strtointdef(s, -7));
    if pos('-', s) = 0 then write(' ', trystrtoqword(s, q), ' ', strtoqworddef(s, 7));
    if (pos('-', s) = 0) and (length(s) < 12) then write(' ', trystrtodword(s, c), ' ', strtodworddef(s, 7));
    writeln
  end;
  writeln(strtoint('-12') + strtoint('7'), ' ', strtodword('4294967295'), ' ', strtoint64('-5000000000'), ' ', strtoqword('18446744073709551615'));
  writeln(strtouint('7'), ' ', strtouint64('7'), ' ', strtouintdef('x', 1), ' ', strtouint64def('x', 1), ' ', trystrtouint('', c), ' ', trystrtouint64('5', q), ' ', q);
  writeln(strtodworddef('-1', 1), ' ', strtoqworddef('-1', 1))
end.
