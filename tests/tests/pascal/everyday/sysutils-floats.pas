{$mode objfpc}{$H+}
uses sysutils;
const
  values: array[1..15] of double = (0, 1, -1.26, 0.1, 100, 1234567.891, -999.9996, 0.0001, 0.00001234, 1.2e-6, 123456789012345, 1e15, 1.7e17, -2.6e100, 3e-300);
  texts: array[1..14] of string = ('1', '-2.5', ' 3.25 ', '1e3', '1E-2', '.5', '5.', '', 'abc', '1,5', '1e', '+7', '1 2', '$10');
var d: double; s: single; t: string;
begin
  for d in values do begin
    writeln(floattostr(d), ' ', floattostrf(d, ffGeneral, 4, 0), ' ', floattostrf(d, ffGeneral, 8, 3), ' ', floattostrf(d, ffExponent, 4, 2), ' ', floattostrf(d, ffExponent, 6, 0));
    if abs(d) < 1e15 then writeln(floattostrf(d, ffFixed, 15, 2), ' ', floattostrf(d, ffFixed, 4, 0), ' ', floattostrf(d, ffNumber, 15, 1), ' ', floattostrf(d, ffCurrency, 15, 2))
  end;
  d := 1; d := d / 3;
  writeln(floattostr(d), ' ', floattostr(2 * d), ' ', floattostr(12), ' ', floattostr(2.5), ' ', floattostrf(2 * d, ffGeneral, 1, 0), ' ', floattostrf(2 * d, ffExponent, 1, 1));
  s := 1234.75;
  writeln(floattostr(s), ' ', floattostrf(s, ffFixed, 7, 3), ' ', floattostrf(s, ffNumber, 7, 2), ' ', floattostrf(s, ffExponent, 3, 2), ' ', floattostrf(s, ffGeneral, 3, 0));
  for t in texts do writeln('[', t, '] ', trystrtofloat(t, d), ' ', trystrtofloat(t, s), ' ', strtofloatdef(t, -1):0:3, ' ', strtofloatdef(t, s * 0):0:3);
  writeln(strtofloat('48.1173000001'):0:10, ' ', floattostr(strtofloat('-1e-3')))
end.
