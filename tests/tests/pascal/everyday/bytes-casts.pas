{$mode delphi} { In objfpc, `single(c)` converts the number. }
uses math;
var s: single; c: cardinal;
begin
  s := 1; writeln(hexstr(cardinal(s), 8)); s := -0.15625; c := cardinal(s); writeln(hexstr(c, 8));
  c := c and $7FFFFFFF; s := single(c); writeln(s:0:5);
  c := $7FC00000; writeln(isnan(single(c)), isinfinite(single(c)));
  c := $FF800000; writeln(isnan(single(c)), isinfinite(single(c)), isnan(s))
end.
