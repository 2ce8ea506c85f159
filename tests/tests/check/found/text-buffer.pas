var f: text;
begin
  rewrite(f); reset(f);
  writeln(f^)
end.
