function depth(n: integer): integer;
begin if n = 0 then depth := 0 else depth := depth(n - 1) + 1 end;
procedure first; task; begin write(depth(3)) end;
procedure stated; task(100); begin write(depth(3)) end;
procedure second; task; begin write(depth(4)) end;
begin end.
