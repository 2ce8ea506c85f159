type r = record x: integer end; var p: ^r;
begin
  new(p);
  with p^ do begin
    dispose(p);
    x := 1
  end
end.
