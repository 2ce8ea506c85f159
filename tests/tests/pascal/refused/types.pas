type colour = (red, green); row = array[1..3] of integer; link = ^row;
var c: colour; i: integer; r: row; s: string; p: link;
procedure take(var n: integer; c: colour); begin end;
function f: integer; begin exit('x') end;
begin
  c := 1;
  i := 7 / 2;
  if i then s := 'n = ' + i;
  r[red] := 0;
  take(3, red);
  take(i);
  p[1] := 0;
  f := 2;
  case c of red: ; red: end;
  for i := 1 to 3 do i := 2;
  break;
  writeln(r, i:1:2)
end.
