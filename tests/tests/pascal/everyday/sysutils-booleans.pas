{$mode objfpc}{$H+}
uses sysutils;
const texts: array[1..9] of string = ('true', 'FALSE', '0', '-1', '0.5', 'yes', '', ' true', '0.0');
var s: string; b: boolean;
begin
  for b := false to true do writeln(booltostr(b), ' ', booltostr(b, true), ' ', booltostr(b, 'on', 'off'), ' ', booltostr(b, 'y', 'n'));
  for s in texts do writeln('[', s, '] ', trystrtobool(s, b), ' ', strtobooldef(s, false), ' ', strtobooldef(s, true));
  writeln(strtobool('True'), ' ', strtobool('0'))
end.
