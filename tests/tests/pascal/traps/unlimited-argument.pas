{$H+}
var long: string[300];
procedure show(s: string); begin writeln(length(s)) end;
begin
  long := stringofchar('a', 255);
  show(long);
  show(long + 'b')
end.
