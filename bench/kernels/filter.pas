{ A filter in reals: a 16-tap FIR and then a biquad, over a noisy signal. }
program filters(output);
const rounds = 1600; samples = 512; taps = 16;
var
  signal: array[1..samples] of real;
  weight: array[1..taps] of real;
  x1, x2, y1, y2: real;
  pass, i, seed, sum: integer;

function biquad(x: real): real;
var y: real;
begin
  y := 0.2 * x + 0.4 * x1 + 0.2 * x2 + 0.35 * y1 - 0.15 * y2;
  x2 := x1; x1 := x; y2 := y1; y1 := y;
  biquad := y
end;

function energy: real;
var i, k: integer; smooth, y, total: real;
begin
  total := 0;
  for i := 0 to samples - taps do
  begin
    smooth := 0;
    for k := 1 to taps do smooth := smooth + weight[k] * signal[i + k];
    y := biquad(smooth);
    total := total + y * y
  end;
  energy := total
end;

begin
  seed := 1;
  for i := 1 to samples do
  begin
    seed := (seed * 25173 + 13849) mod 65536;
    signal[i] := seed / 2048 - 16
  end;
  for i := 1 to taps do weight[i] := i * (taps + 1 - i) / 816;
  x1 := 0; x2 := 0; y1 := 0; y2 := 0; sum := 0;
  for pass := 1 to rounds do sum := (sum * 31 + trunc(energy)) mod 1000003;
  writeln(sum)
end.
