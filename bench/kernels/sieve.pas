{ The sieve of Eratosthenes, in global variables. }
program sieve(output);
const rounds = 1200; size = 8192;
var
  prime: array[2..size] of boolean;
  pass, i, multiple, count, sum: integer;
begin
  sum := 0;
  for pass := 1 to rounds do
  begin
    for i := 2 to size do prime[i] := true;
    count := 0;
    for i := 2 to size do
      if prime[i] then
      begin
        count := count + 1;
        multiple := i + i;
        while multiple <= size do
        begin
          prime[multiple] := false;
          multiple := multiple + i
        end
      end;
    sum := (sum * 31 + count) mod 1000003
  end;
  writeln(sum)
end.
