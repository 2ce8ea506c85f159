var a: int64;
begin
  a := high(int64) div 2; writeln(a * 2);
  writeln(a * 3)
end.
