{ Each new takes two cells from the top of STORE. }
program list(output);
type
  link = ^node;
  node = record key: integer; next: link end;
var head, p: link; i: integer;
begin
  head := nil;
  for i := 1 to 3 do begin
    new(p);
    p^.key := 10 * i;
    p^.next := head;
    head := p
  end;
  while p <> nil do begin
    writeln(p^.key);
    p := p^.next
  end
end.
