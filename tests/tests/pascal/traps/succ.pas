type colour = (red, green);
var c: colour;
begin
  c := green;
  c := succ(c)
end.
