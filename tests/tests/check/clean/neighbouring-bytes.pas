{ Only some bytes of a cell are ever set, and only those are read. }
type trio = array[1..3] of byte;
var grid: array[1..3] of trio; plain: byte; s: string[9];
    r: record case k: boolean of true: (a, b: char); false: (n: integer) end;
procedure give(var b: byte); begin b := 7 end;
function middle(t: trio): byte; begin middle := t[2] end;
begin
  give(grid[2][2]);
  give(plain);
  grid[3] := grid[2];
  s := 'ab';
  r.k := true; r.b := s[2];
  writeln(middle(grid[3]) + plain, s + r.b)
end.
