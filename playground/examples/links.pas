{ Press Run. A dynamic link leads to the caller,
  a static link to the procedure around. }
program links(output);

procedure outer(limit: integer);
var sum: integer;

  procedure add(n: integer);
  begin
    if n < limit then add(n + 1);
    sum := sum + n { found by the static link }
  end;

begin
  sum := 0;
  add(1);
  writeln(sum)
end;

begin
  outer(2)
end.
