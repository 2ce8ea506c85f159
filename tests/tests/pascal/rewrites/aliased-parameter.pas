{ +add.at }
var n: integer;
var g: integer; a: array[0..3] of integer;
procedure add(var x: integer; var y: integer); var i: integer; own: array[1..40] of integer;
begin
  own[g mod 40 + 1] := 0;
  for i := 1 to 3 do begin
    x := x + i;
    write(g, ' ', y, ' ', a[1], ' ')
  end
end;
exports n;
begin
  { start }
  g := n;
  add(g, g);
  add(a[n mod 4], a[1])
end.
