type header = packed record kind, size: byte; tag: array[0..2] of char; last: boolean end;
var a, b: array[0..9] of byte; t: array[1..6] of char; s: string[15]; h: header; i: integer;
  grid: array[0..1, 0..2] of byte;
procedure show(const v: array of byte); var x: byte; begin for x in v do write(x:4); writeln end;
begin
  for i := 0 to 9 do a[i] := i;
  move(a, b, sizeof(a)); move(a[0], a[3], 6); show(a); move(b[3], b[1], 7); show(b);
  move(a[9], b[9], 1); move(a, b, 0); i := -1; move(a, b, i); fillchar(b[2], 3, 255); fillchar(b, 1, 'A'); fillchar(b[5], 0, 1); show(b);
  fillchar(t, sizeof(t), '.'); s := 'abcdef'; move(s[2], t[3], 3); writeln(t);
  move(t, s[1], 6); fillchar(s[7], 3, '!'); setlength(s, 9); writeln(s);
  move(s, a, 4); show(a[0..3]); a[0] := 2; move(a, s, 3); writeln(s);
  fillchar(h, sizeof(h), 0); h.kind := 7; h.tag := 'xyz'; h.last := true; move(h, a[1], sizeof(h)); show(a[1..6]);
  a[2] := 9; move(a[1], h, 2); move(t[3], h.tag[1], 2); writeln(h.size, h.tag, sizeof(h));
  move(a, grid, 6); show(grid[1]); fillchar(grid[0], 3, 1); show(grid[0]);
  b := a; write(comparebyte(a, b, 10), ' '); b[4] := 250;
  writeln(comparebyte(a, b, 4), ' ', comparebyte(a, b, 5) < 0, ' ', comparebyte(b[4], a[4], 1) > 0, ' ', comparebyte(a, b, 0), ' ', comparebyte(s[1], t, 2))
end.
