{ Sums in 64 bits: a meter adds up its readings, which are beyond 32 bits, and the seconds that they took. }
program sums(output);
const rounds = 20000; samples = 1000;
var
  reading: array[1..samples] of int64;
  energy, seconds, sum: int64;
  pass, i, seed: integer;
begin
  seed := 1;
  for i := 1 to samples do
  begin
    seed := (seed * 25173 + 13849) mod 65536;
    reading[i] := int64(seed) * 1000003
  end;
  seconds := 0; sum := 0;
  for pass := 1 to rounds do
  begin
    energy := pass;
    for i := 1 to samples do
    begin
      energy := energy + reading[i];
      seconds := seconds + i
    end;
    sum := (sum * 31 + energy + seconds) mod 1000003
  end;
  writeln(sum)
end.
