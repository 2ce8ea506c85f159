program stopping;
uses motor;
procedure leave; begin Spin; halt end;
begin
  leave; writeln('not reached')
end.
