var f: file of integer;
begin
  rewrite(f); write(f, 1); reset(f); writeln(f^);
  get(f);
  writeln(f^)
end.
