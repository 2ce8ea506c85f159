{ Input as a tutorial reads it. }
var name: string; short: string[3]; a, b: integer; x: single; c: char; u: cardinal;
begin
  write('Name? '); readln(name); writeln('Hello, ', name, '!');
  readln(a, b); read(x); readln(u); writeln(a + b, ' ', x:0:3, ' ', u);
  read(short, c); readln(name); writeln(short, '|', c, '|', name);
  while not eof do begin readln(name); writeln(length(name), ':', name) end;
  readln; readln(name); writeln('[', name, ']', eoln)
end.
