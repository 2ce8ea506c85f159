{ +switch.or -sub.n }
var n: integer;
var m: integer;
exports n;
begin
  { start }
  m := n;
  case m of
    -1: write('a');
    0, 2: write('b');
    1: write('c');
    7: write(1 div (m - 7));
  else write('d')
  end
end.
