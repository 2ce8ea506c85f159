var big: int64; x: double; f: text;
begin
  assign(f, 'data.txt');
  writeln(inttostr(1))
end.
