uses motor;
procedure stop; begin halt(3) end;
begin
  stop
end.
