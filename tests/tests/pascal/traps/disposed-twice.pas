var p, q: ^integer;
begin
  new(p); new(q); dispose(p);
  dispose(p)
end.
