{$H+}
var s: string; d: double;
begin
  for s in ['abc', 'de', ''] do write('[', s, ']');
  for d in [1.5, 0.25] do write(d:5:2);
  writeln
end.
