var a: int64; i: integer;
begin
  a := maxint; i := a; writeln(i);
  i := a + 1
end.
