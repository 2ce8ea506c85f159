type row = array[1..3] of record x, y: real end;
var a, b: row;
begin
  a[2].x := 1; b := a;
  writeln(b[2].x:3:1);
  writeln(b[2].y)
end.
