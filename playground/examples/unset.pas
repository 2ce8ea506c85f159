{ The loop leaves one element without a value.
  Run this with --check, and then without. }
program unset(output);
var
  squares: array[1..4] of integer;
  i, sum: integer;
begin
  for i := 1 to 3 do
    squares[i] := i * i;
  sum := 0;
  for i := 1 to 4 do
    sum := sum + squares[i];
  writeln(sum)
end.
