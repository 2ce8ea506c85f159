program p(output);
var r: record case k: boolean of true: (a, b: char); false: (n: integer) end;
procedure change(var c: char);
begin
  r.k := false;
  c := 'x'
end;
begin
  r.k := true; r.b := 'b';
  change(r.b)
end.
