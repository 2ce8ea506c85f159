function divide(a, b: integer): integer;
begin
  divide := a div b
end;
