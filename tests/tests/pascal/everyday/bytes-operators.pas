uses math;
var a, b: set of 0..99; c: set of char; i: integer; k: char; d: double;
const fixed = [1, 2] >< [2, 3];
begin
  a := [1..4, 70]; b := [3..6, 99];
  for i in a >< b do write(i, ' '); writeln(a >< a = [], a >< [] = a, 3 in fixed, 2 in fixed);
  for i in a >< b * [3, 99] do write(i, ' '); writeln;
  c := ['a'..'d']; c := c >< ['c'..'f']; for k in c do write(k); writeln;
  i := 3; d := 2;
  writeln(2 ** 10, ' ', i ** 4, ' ', 2 * i ** 2, ' ', -i ** 2, ' ', 2 ** i ** 2, ' ', i ** 0);
  writeln(d ** 0.5:0:12, ' ', d ** (-2):0:2, ' ', d ** i:0:1);
  write(stderr, 'not in the output ', i:3); writeln(stderr); flush(stderr); writeln(output, 'done')
end.
