program units;
uses counter;
var total: integer;
begin
  total := 1;
  bump;
  //> globals => counter.total calls units.total
  //? total => 1
  //? counter.total + units.total + calls => 12
  //? counter.nope => !there is no variable or constant `counter` here
  bump
end.
