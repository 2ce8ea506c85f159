program coins;
const
  value : array[1..6] of word = (1, 5, 10, 25, 50, 100);
  goal = 10000;
var
  ways : array[0..goal] of int64;
  c, a : longint;
begin
  fillchar(ways, sizeof(ways), #0);
  ways[0] := 1;
  for c := low(value) to high(value) do
    for a := value[c] to goal do
      inc(ways[a], ways[a - value[c]]);
  writeln(ways[100]);
  writeln(ways[goal]);
end.
