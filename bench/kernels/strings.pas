{ Strings: joins words into a line, splits it again, compares the words and hashes their letters. }
program strings(output);
const
  rounds = 30000;
  words: array[0..7] of string[11] =
    ('valve', 'pump', 'temperature', 'on', 'off', 'pressure', 'alarm', 'setpoint');
var
  line, token, greatest: string[160];
  pass, i, space, seed, sum: integer;
begin
  seed := 1; sum := 0;
  for pass := 1 to rounds do
  begin
    line := '';
    for i := 1 to 12 do
    begin
      seed := (seed * 25173 + 13849) mod 65536;
      line := line + words[seed mod 101 mod 8] + ' '
    end;
    sum := (sum * 31 + pos('alarm', line)) mod 1000003;
    greatest := '';
    while line <> '' do
    begin
      space := pos(' ', line);
      token := upcase(copy(line, 1, space - 1));
      delete(line, 1, space);
      if token > greatest then greatest := token;
      for i := 1 to length(token) do sum := (sum * 31 + ord(token[i])) mod 1000003
    end;
    sum := sum + length(greatest)
  end;
  writeln(sum)
end.
