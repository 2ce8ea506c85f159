function name(n: integer): string;
begin
  if n = 0 then exit;
  result := 'some'
end;
begin writeln(name(1)); writeln(name(0)) end.
