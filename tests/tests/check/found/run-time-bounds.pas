procedure p(n: integer);
var a: array[1..n] of integer;
begin a[1] := 1; writeln(a[1]); writeln(a[n]) end;
begin p(3) end.
