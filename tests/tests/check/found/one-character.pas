procedure p;
var s: string[7];
begin
  s := 'ab';
  setlength(s, 3);
  writeln(s[2]);
  writeln(ord(s[3]) + 1)
end;
begin p end.
