type entry = packed record a, b, c: byte end;
var list: array[1..2] of entry;
procedure raise(var n: byte); begin n := n + 1 end;
begin
  list[1].a := 1; list[1].c := 3;
  list[2] := list[1];
  raise(list[2].a); raise(list[2].c);
  writeln(list[2].a, list[2].c);
  raise(list[2].b)
end.
