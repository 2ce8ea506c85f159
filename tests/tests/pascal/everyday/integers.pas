{ Sized integers, casts and bits. }
var b: byte; w: word; s: shortint; m: smallint; l: longint; c, d: cardinal; i: integer; x: single;
begin
  writeln(low(byte), ' ', high(byte), ' ', high(word), ' ', low(shortint), ' ', high(smallint), ' ', low(longint), ' ', high(cardinal));
  i := 1000; writeln(byte(i), ' ', shortint(i), ' ', word(-i), ' ', smallint(i * 40), ' ', cardinal(-i));
  c := 4000000000; writeln(longint(c), ' ', byte(c shr 8), ' ', c div 3, ' ', c mod 7, ' ', c:12);
  writeln(byte(300), ' ', shortint(200), ' ', integer('A'), ' ', char(66), ' ', boolean(1), ' ', integer(true));
  b := $0F; w := $00FF; b := not b; w := not w; writeln(b, ' ', w, ' ', not i);
  writeln(i and 12, ' ', i or 7, ' ', i xor 1023, ' ', i shl 3, ' ', i shr 2, ' ', true xor false);
  i := -16; writeln(i shr 28, ' ', i and $FF, ' ', i shl 2);
  b := 200; c := (b shl 24) or (b shl 16) or 1; writeln(c, ' ', hexstr(c, 8), ' ', binstr(b, 8));
  d := c + i; writeln(d, ' ', c - i, ' ', c > i, ' ', i < c, ' ', i = c, ' ', c - d);
  s := -128; m := s * 2; l := m * w; writeln(m, ' ', l, ' ', abs(s), ' ', b + b, ' ', b - 255);
  i := 7; writeln(c mod i, ' ', (c and $FF) - 128, ' ', (c and $FFFF) / 2:0:1);
  d := c + 5; i := c - d; writeln(i, abs(c - d), -i and 6, -i shl 1); d := 0; for i := 0 to d - 1 do write(i);
  x := c; writeln(x > 3e9);
  for c := 4294967293 to 4294967295 do write(c, ' ');
  for b := 2 downto 0 do write(b, ' ');
  writeln
end.
