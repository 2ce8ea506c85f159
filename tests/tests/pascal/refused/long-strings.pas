var s: string[256]; t: string[65536]; u: string[300];
procedure p(var x: string); begin end;
begin
  s[0] := #3;
  p(u)
end.
