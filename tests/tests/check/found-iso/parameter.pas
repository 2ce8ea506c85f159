program p(output);
var f: file of integer;
procedure fill(var n: integer); begin n := 1 end;
procedure send(var n: integer);
begin n := 2; put(f) end;
begin rewrite(f); fill(f^); put(f); send(f^) end.
