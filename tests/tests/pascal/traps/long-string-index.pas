var s: string[256]; i: integer;
begin
  s := 'abc';
  i := 0;
  writeln(s[i])
end.
