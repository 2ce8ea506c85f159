{ Writes reals with a width and decimals, as a report would, and hashes some letters of each. }
program reals(output);
const rounds = 400; samples = 1000;
var
  line: string[40];
  value: real;
  pass, i, seed, sum: integer;
begin
  seed := 1; sum := 0;
  for pass := 1 to rounds do
    for i := 1 to samples do
    begin
      seed := (seed * 25173 + 13849) mod 65536;
      { Exact in 32 bits, and never half-way between two results, so that all agree on the digits. }
      value := (2 * seed - 65535) / 128;
      str(value:10:3, line);
      sum := (sum * 31 + ord(line[5]) + ord(line[10]) + length(line)) mod 1000003
    end;
  writeln(sum)
end.
