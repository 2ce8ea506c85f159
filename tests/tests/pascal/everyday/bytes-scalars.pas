var a: array[0..11] of byte = (0, 0, 0, $C0, $3F, $FE, $FF, $FF, $FF, 1, 2, 3);
  c: cardinal; i: integer; w: word; h: smallint; s: single; d: double; l: int64; k: integer;
begin
  move(a[1], c, 4); move(a[1], s, sizeof(s)); writeln(hexstr(c, 8), ' ', s:0:2);
  move(a[5], i, 4); move(a[5], w, 2); move(a[5], h, 2); move(a[4], l, 8); writeln(i, ' ', w, ' ', h, ' ', hexstr(l, 16));
  s := -2.5; move(s, c, 4); writeln(hexstr(c, 8), ' ', comparebyte(s, c, 4));
  d := 0.1; move(d, l, 8); writeln(hexstr(l, 16));
  move(d, a[2], 8); move(h, a, 2); for k := 0 to 11 do write(hexstr(a[k], 2)); writeln;
  fillchar(i, 4, $FF); fillchar(w, 2, 1); fillchar(l, 8, $7F); fillchar(d, 8, 0); writeln(i, ' ', w, ' ', l, ' ', d:0:1)
end.
