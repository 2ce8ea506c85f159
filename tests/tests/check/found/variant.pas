type shape = record case round: boolean of true: (radius: real); false: (side: integer) end;
var s, t: shape;
begin
  s.round := true;
  s.radius := 2; t := s;
  with t do writeln(side)
end.
