program p(output);
label 1;
type r = record x: integer end; var q: ^r;
begin
  new(q); with q^ do goto 1;
1: dispose(q); new(q);
  with q^ do
    dispose(q)
end.
