label 1, 2;
procedure later; forward;
begin
  goto 1;
  while true do begin 1: goto 2 end;
  3: goto 4
end.
