type shape = class
  procedure draw;
end;
begin end.
