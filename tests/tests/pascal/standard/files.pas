{ Temporary files of text and of other types, local ones too. }
program files(output, spare);
type entry = record key: integer; weight: real end;
var t, spare: text; numbers: file of integer; entries: file of entry; bytes: file of char; e: entry; i, sum: integer;
  x: real; c: char; several: array[1..2] of text;

procedure copy(var from, onto: text);
begin
  while not eof(from) do begin
    while not eoln(from) do begin onto^ := from^; put(onto); get(from) end;
    readln(from); writeln(onto)
  end
end;

function viafile(n: integer): integer;
var local: file of integer;
begin
  rewrite(local); write(local, n);
  if n > 0 then sum := viafile(n - 1);
  reset(local); viafile := local^
end;

begin
  rewrite(t); writeln(t, 12:4, 2.5:6:2, ' z'); write(t, 'open line'); writeln(eof(t));
  reset(t); read(t, i, x, c, c); writeln(i:1, x:4:1, c:2);
  reset(t); copy(t, output);
  rewrite(numbers); for i := 1 to 5 do write(numbers, -i * 100000); numbers^ := 1; put(numbers);
  reset(numbers); sum := 0; while not eof(numbers) do begin read(numbers, i); sum := sum + i end; writeln(sum:1);
  rewrite(entries); e.key := 7; e.weight := 0.25; write(entries, e, e);
  reset(entries); get(entries); with entries^ do writeln(key:1, weight:5:2); get(entries); writeln(eof(entries));
  rewrite(bytes); write(bytes, chr(10), chr(255)); reset(bytes); read(bytes, c); writeln(ord(c):1, ord(bytes^):4);
  rewrite(spare); reset(spare); writeln(eof(spare));
  for i := 1 to 2 do begin rewrite(several[i]); write(several[i], i:1); page(several[i]); reset(several[i]) end;
  readln(several[2], i); writeln(i:1, ord(several[2]^):3, viafile(3):2)
end.
