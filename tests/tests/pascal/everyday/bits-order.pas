{$mode objfpc}
var w: word = $12F4; s: smallint = $12F4; c: cardinal = $123456F8; i: integer = $123456F8;
  q: qword = $123456789ABCDEF0; l: int64 = $123456789ABCDEF0;
begin
  writeln(swap(w), ' ', swap(s), ' ', swap(c), ' ', swap(i), ' ', swap(q), ' ', swap(l));
  writeln(swapendian(w), ' ', swapendian(s), ' ', swapendian(c), ' ', swapendian(i), ' ', swapendian(q), ' ', swapendian(l));
  writeln(beton(w), ' ', beton(s), ' ', beton(c), ' ', beton(i), ' ', beton(q), ' ', beton(l));
  writeln(ntobe(w), ' ', ntobe(s), ' ', ntobe(c), ' ', ntobe(i), ' ', ntobe(q), ' ', ntobe(l));
  writeln(leton(w), ' ', leton(s), ' ', leton(c), ' ', leton(i), ' ', leton(q), ' ', leton(l));
  writeln(ntole(w), ' ', ntole(s), ' ', ntole(c), ' ', ntole(i), ' ', ntole(q), ' ', ntole(l));
  writeln(swapendian(swapendian(s)), ' ', swapendian(swapendian(i)), ' ', swapendian(swapendian(l)));
  writeln(swapendian(word(1)), ' ', swapendian($1234), ' ', swapendian($12345678), ' ', swap($1234))
end.
