uses shares;
function tenth(n: integer): integer;
begin
  tenth := share(10, n)
end;
exports tenth;
begin end.
