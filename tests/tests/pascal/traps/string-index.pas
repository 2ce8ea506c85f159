var s: string[4]; i: integer;
begin
  i := 5;
  s[i] := 'x'
end.
