var a: array[1..4] of byte;
procedure raise(var b: byte); begin b := b + 200 end;
begin
  raise(a[2]);
  writeln(a[1], ' ', a[2], ' ', a[3]);
  raise(a[2])
end.
