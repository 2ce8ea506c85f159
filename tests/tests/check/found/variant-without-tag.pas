type two = 1..2;
var v: record case boolean of true: (case two of 1: (i: integer); 2: (r: real)); false: () end;
begin
  v.r := 1.5;
  writeln(v.i)
end.
