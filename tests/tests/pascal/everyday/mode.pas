{$mode objfpc}
var c: char; n: integer; s: string[20];
begin
  for n := 1 to 4 do
    case n of
      2: write('two ');
      4: writeln('four')
    end;
  readln(n); readln(s);
  writeln(n, ' [', s, ']');
  read(n, c); write(n, ' ', ord(c), ' ');
  readln; read(n); writeln(n);
  while not eof do begin
    if eoln then write('/');
    read(c); write(ord(c), ' ')
  end;
  read(c);
  writeln(ord(c))
end.
