var s: set of 1..5; wide: set of byte;
begin
  wide := [2, 77];
  s := wide
end.
