var n: cardinal; big: array[1..30000] of integer;
begin
  big[30000] := 5;
  while true do
    n := n xor 1
end.
