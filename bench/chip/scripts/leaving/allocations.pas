{ The interpreter keeps the heap. }
program allocations;
var a, b, c, d: ^char; i: integer;
begin
  for i := 1 to 500 do begin new(a); new(b); new(c); new(d) end
end.
