{ A message builder: writes readings as a line of text, and ends it with a checksum in hexadecimal. }
program message(output);
const
  rounds = 40000;
  names: array[0..3] of string[7] = ('temp', 'flow', 'level', 'volts');
var
  line: string[120];
  number: string[11];
  pass, i, reading, check, seed, sum: integer;
begin
  seed := 1; sum := 0;
  for pass := 1 to rounds do
  begin
    str(pass, number);
    line := '$DEV,' + number;
    for i := 0 to 3 do
    begin
      seed := (seed * 25173 + 13849) mod 65536;
      reading := seed mod 10007;
      str(reading div 10, number);
      line := line + ',' + names[i] + '=' + number + '.' + chr(ord('0') + reading mod 10)
    end;
    check := 0;
    for i := 2 to length(line) do check := check + ord(line[i]);
    line := line + '*' + hexStr(check mod 256, 2);
    sum := (sum * 31 + check + length(line) + ord(line[length(line)])) mod 1000003
  end;
  writeln(sum)
end.
