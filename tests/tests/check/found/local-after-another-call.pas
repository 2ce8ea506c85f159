procedure fill; var n: integer; begin n := 7; writeln(n) end;
procedure show;
var n: integer;
begin writeln(n) end;
begin fill; show end.
