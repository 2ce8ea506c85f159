{ Each character is an event. }
program stars(output);
var i: integer;
begin
  for i := 1 to 2000 do write('*')
end.
