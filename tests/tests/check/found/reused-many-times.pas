var p, q, r: ^integer; i: integer;
begin
  new(p); q := p;
  dispose(p);
  for i := 1 to 1200 do begin new(r); r^ := i; dispose(r) end;
  new(r);
  dispose(q)
end.
