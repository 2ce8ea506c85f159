var a: int64;
begin
  a := 4294967297;
  case a of 1: writeln('one') end
end.
