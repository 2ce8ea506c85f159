unit counter;
interface
procedure bump;
implementation
var total, calls: integer;
procedure bump;
begin
  total := total + 10;
  calls := calls + 1
end;
initialization
  calls := 0
end.
