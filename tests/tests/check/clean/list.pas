type link = ^node; node = record key: integer; next: link end;
var list, p: link; i, sum: integer;
begin
  list := nil; sum := 0;
  for i := 1 to 1800 do begin
    new(p); p^.key := i; p^.next := list; list := p;
    if i mod 3 <> 0 then
      with list^ do begin sum := sum + key; p := next; dispose(list); list := p end
  end;
  while list <> nil do begin p := list; list := p^.next; sum := sum + p^.key; dispose(p) end;
  writeln(sum)
end.
