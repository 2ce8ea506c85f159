{$H+}
var s: string; short: string[3];
begin
  s := stringofchar('a', 254);
  s := s + 'b';
  short := s;
  writeln(length(s), short);
  s := s + 'c'
end.
