type
  metres = type longint;
  flags = bitpacked array[0..7] of boolean;
var x: real; m: metres;
begin
  x := 2.;
  x := 3. * x;
  writeln(4.);
  x := .5;
  m := 1
end.
