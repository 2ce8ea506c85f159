{ Imports that are answered through events, with nothing between them. }
program commands;
var i: integer;
procedure kick; external;
begin
  for i := 1 to 500 do begin kick; kick; kick; kick; kick; kick end
end.
