{$mode objfpc}{$H+}
uses sysutils;
const
  patterns: array[1..19] of string = ('', '0', '0.00', '#.##', '#,##0.00', '#,###', '000.0', '0.0##', '00000', ',0', '0.00E+00', '0.###e-0', '00.0E+000', '#',
    '0.0;(0.0)', '0.0;(0.0);nil', '"$"0.00', '0.0 ''kg''', '0.0%');
  values: array[1..7] of double = (0, 1, -1234.567, 0.046, 999.996, 12345678.9, -0.73);
var pattern: string; d: double; s: single = 1234.75;
begin
  for pattern in patterns do begin
    write(pattern:14);
    for d in values do write('|', formatfloat(pattern, d));
    writeln
  end;
  writeln(formatfloat('#,##0.000', s), ' ', formatfloat('0.0E+0', s), ' ', formatfloat('00', 7), ' ', formatfloat('000-0000', 5551234))
end.
