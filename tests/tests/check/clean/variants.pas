type kind = (whole, fraction);
     number = record case tag: kind of whole: (i: integer); fraction: (r: real) end;
     either = record case kind of whole: (left: number); fraction: (right: number) end;
     cell = record case kind of whole: (i: integer); fraction: (r: real) end;
const half: number = (tag: fraction; r: 0.5);
var n, m: number; e, f: either; c: cell;
procedure choose(var k: kind); begin k := whole end;
begin
  n.i := 3; n.tag := whole; n.tag := whole; writeln(n.i);
  m := n; n := half; writeln(m.i, n.r:4:1);
  choose(n.tag); n.i := 4; writeln(n.i);
  f.right := n; e.left := f.right; writeln(e.left.i);
  c.i := 3; c.r := c.i / 2; writeln(c.r:3:1)
end.
