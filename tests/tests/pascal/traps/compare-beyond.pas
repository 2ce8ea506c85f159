var s: string[3]; n: cardinal;
begin
  writeln(comparebyte(s, n, 4));
  writeln(comparebyte(s[1], n, 4))
end.
