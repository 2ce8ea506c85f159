program syntax;
var i: integer
    j: integer;
begin
  i = 1;
  if i > 0 then j := 1; else j := 2;
  while i < 3 then i := i + 1;
  writeln("text");
  if i > 0 and j > 0 then j := (1 + ;
  i := 1
  j := 2
end.
