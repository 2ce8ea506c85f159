var p, q, r: ^integer;
begin
  new(p); q := p;
  dispose(p);
  new(r); r^ := 5;
  writeln(q^)
end.
