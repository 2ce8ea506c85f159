var i: integer; a: array[10] of integer;
function double(n: integer): integer;
begin
  return n * 2
end;
begin
  if i == 3 then i := 1;
  for i := 1 to 9 step 2 do writeln(i);
  i++;
  i := 2 ** i;
  var k: integer;
  for var j := 1 to 2 do writeln(j);
  writeln('abc'[i]);
  writeln(a[1..2])
end.
