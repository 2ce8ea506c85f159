{ Products of doubles: a gain that goes through many stages, and a decay. Each product waits for the last. }
program products(output);
const rounds = 20000; stages = 1000;
var
  factor: array[1..stages] of double;
  gain, level: double;
  pass, i, seed, sum: integer;
begin
  seed := 1;
  for i := 1 to stages do
  begin
    seed := (seed * 25173 + 13849) mod 65536;
    factor[i] := seed + 1015808;
    factor[i] := factor[i] / 1048576
  end;
  level := 1000000; sum := 0;
  for pass := 1 to rounds do
  begin
    gain := pass;
    for i := 1 to stages do
    begin
      gain := gain * factor[i];
      level := level * 0.9999999
    end;
    sum := (sum * 31 + trunc(gain + level)) mod 1000003
  end;
  writeln(sum)
end.
