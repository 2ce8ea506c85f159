program p(output);
type r = record case t: boolean of true: (a: integer); false: (b: char) end;
var q: ^r; v: r;
begin
  new(q, true);
  dispose(q, false)
end.
