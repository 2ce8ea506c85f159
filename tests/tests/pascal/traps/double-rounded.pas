var d: double; i: integer;
begin
  d := 2147483647.4; i := round(d); writeln(i);
  i := round(d + 0.1)
end.
