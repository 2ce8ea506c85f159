{ +div.p +shr.n +if.any -div.n -emod.n }
var n: integer;
var m: integer;
exports n;
begin
  { start }
  m := n;
  write(m div 4, ' ', m mod 8, ' ');
  if m >= 0 then write(m div 2, ' ');
  if m mod 2 = 0 then write('e');
  write(-m)
end.
