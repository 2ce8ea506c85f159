var d: double;
begin
  d := 1.5; writeln(d); d := -1 / 1024; writeln(d); d := 0; writeln(d);
  d := 1.23456789e100; writeln(d:15); writeln(-d:12); writeln(d:1)
end.
