var f: function(x: integer): integer;
begin
  writeln(assigned(f));
  writeln(f(1))
end.
