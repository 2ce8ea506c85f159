{ A quotient needs all of its dividend, so the cast does not make that wrap. }
var big: integer;
begin
  big := maxint;
  writeln(word((big + big) div 3))
end.
