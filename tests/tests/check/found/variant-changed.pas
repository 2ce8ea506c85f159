type two = 1..2; var v: record case tag: two of 1: (a: integer); 2: (b: integer) end;
begin
  v.tag := 1; v.a := 5;
  v.tag := 2;
  v.tag := 1;
  writeln(v.a)
end.
