{ `read` and the buffer of `input`, whose lines end in LF, in CR LF and in nothing. }
program reading(input, output);
var i, j: integer; x, y: real; c: char;
begin
  read(i, j); readln(x, y); writeln(i:1, j:12, x:6:2, y:10);
  read(i); writeln(i:1, input^:2); get(input); read(c); writeln(c, eoln); read(c); writeln(ord(c):1);
  while not eof do begin
    while not eoln do begin read(c); write(c) end;
    readln; writeln('$')
  end
end.
