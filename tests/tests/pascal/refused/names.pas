type point = record x, y: integer end;
var count: integer; p: point; count: real; q: pointt;
begin
  cuont := 1;
  cuont := cuont + 1;
  p.z := 2;
  q.x := 3;
  writln(count);
  point := 1;
  count
end.
